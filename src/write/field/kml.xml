{#- Viewers read a description as HTML, so it is escaped for that before it is escaped for XML. -#}
{% macro described(text) %}<description>{{ text | replace("&", "&amp;") | replace("<", "&lt;") | replace(">", "&gt;") }}</description>{% endmacro -%}
<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2">
<Document><name>{{ name }}</name>{{ described(caveat) }}
{% for folder in folders %}<Style id="roads-{{ loop.index }}"><LineStyle><color>{{ folder.colour }}</color><width>3</width></LineStyle></Style>
{% endfor -%}
<Style id="place"><IconStyle><scale>0.6</scale></IconStyle><LabelStyle><scale>0.7</scale></LabelStyle></Style>
{% for folder in folders %}{% set style = loop.index %}{% if folder.roads -%}
<Folder><name>{{ folder.name }}</name>
{% for road in folder.roads -%}
<Placemark><name>{{ road.name }}</name>{{ described(road.description) }}<styleUrl>#roads-{{ style }}</styleUrl><MultiGeometry>
{%- for line in road.lines %}<LineString><tessellate>1</tessellate><coordinates>{{ line | trim | safe }}</coordinates></LineString>{% endfor %}</MultiGeometry></Placemark>
{% endfor -%}
</Folder>
{% endif %}{% endfor -%}
{% for kind in kinds if kind.landmarks -%}
<Folder><name>{{ kind.name }}</name>
{% for landmark in kind.landmarks -%}
<Placemark><name>{{ landmark.name }}</name>{{ described(landmark.description) }}<styleUrl>#place</styleUrl><Point><coordinates>{{ landmark.lon }},{{ landmark.lat }}</coordinates></Point></Placemark>
{% endfor -%}
</Folder>
{% endfor -%}
</Document>
</kml>
