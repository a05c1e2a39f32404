<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="lesovoz" xmlns="http://www.topografix.com/GPX/1/1">
<metadata><name>{{ name }}</name><desc>{{ caveat }}</desc></metadata>
{% for landmark in landmarks -%}
<wpt lat="{{ landmark.lat }}" lon="{{ landmark.lon }}"><name>{{ landmark.name }}</name><desc>{{ landmark.description }}</desc><type>{{ landmark.kind }}</type></wpt>
{% endfor -%}
{% for area in areas %}{% for piece in area.pieces %}{% set outline = loop.index %}{% for ring in piece -%}
<rte><name>{{ area.name }}{% if outline > 1 %} ({{ outline }}){% endif %}{% if not loop.first %} {{ hole }} {{ loop.index0 }}{% endif %}</name><desc>{{ area.description }}</desc><type>cutting_areas</type>
{% for name, lon, lat in ring + ring[:1] %}<rtept lat="{{ lat }}" lon="{{ lon }}"><name>{{ name }}</name></rtept>
{% endfor %}</rte>
{% endfor %}{% endfor %}{% endfor -%}
{% for track in tracks -%}
<trk><name>{{ track.name }}</name><desc>{{ track.description }}</desc><type>{{ track.status }}</type>
{% for line in track.lines %}<trkseg>
{{ line | safe }}</trkseg>{% endfor %}</trk>
{% endfor -%}
</gpx>
