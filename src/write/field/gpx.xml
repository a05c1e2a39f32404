<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="lesovoz" xmlns="http://www.topografix.com/GPX/1/1">
<metadata><name>{{ name }}</name><desc>{{ caveat }}</desc></metadata>
{% for place in places -%}
<wpt lat="{{ place.lat }}" lon="{{ place.lon }}"><name>{{ place.name }}</name><desc>{{ place.about }}</desc><type>{{ place.kind }}</type></wpt>
{% endfor -%}
{% for track in tracks -%}
<trk><name>{{ track.name }}</name><desc>{{ track.about }}</desc><type>{{ track.status }}</type>
{% for line in track.lines %}<trkseg>
{{ line | safe }}</trkseg>{% endfor %}</trk>
{% endfor -%}
</gpx>
