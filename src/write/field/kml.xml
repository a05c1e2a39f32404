{#- Viewers read a description as HTML, so it is escaped for that before it is escaped for XML. -#}
{% macro described(text) %}<description>{{ text | replace("&", "&amp;") | replace("<", "&lt;") | replace(">", "&gt;") }}</description>{% endmacro -%}
<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2">
<Document><name>{{ name }}</name>{{ described(caveat) }}
{% for folder in folders %}<Style id="roads-{{ loop.index }}"><LineStyle><color>{{ folder.colour }}</color><width>3</width></LineStyle></Style>
{% endfor -%}
{% for colour in area_colours if years %}<Style id="areas-{{ loop.index }}"><LineStyle><color>{{ colour }}</color><width>2</width></LineStyle><PolyStyle><color>66{{ colour[2:] }}</color></PolyStyle></Style>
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
{% for year in years -%}
<Folder><name>{{ year.name }}</name>
{% for area in year.areas -%}
<Placemark><name>{{ area.name }}</name>{{ described(area.description) }}<styleUrl>#areas-{{ area.stage }}</styleUrl><MultiGeometry>
{%- for piece in area.pieces %}<Polygon><tessellate>1</tessellate>{% for ring in piece %}{% set side = "outer" if loop.first else "inner" -%}
{#- The corners are numbered clockwise, and KML wants them the other way round. -#}
<{{ side }}BoundaryIs><LinearRing><coordinates>{% for name, lon, lat in (ring + ring[:1]) | reverse %}{{ lon }},{{ lat }} {% endfor %}</coordinates></LinearRing></{{ side }}BoundaryIs>
{%- endfor %}</Polygon>{% endfor %}</MultiGeometry></Placemark>
{% endfor -%}
</Folder>
<Folder><name>{{ year.corners_name }}</name><visibility>0</visibility>
{% for area in year.areas %}{% for piece in area.pieces %}{% for ring in piece %}{% for name, lon, lat in ring -%}
<Placemark><name>{{ name }}</name><visibility>0</visibility><styleUrl>#place</styleUrl><Point><coordinates>{{ lon }},{{ lat }}</coordinates></Point></Placemark>
{% endfor %}{% endfor %}{% endfor %}{% endfor -%}
</Folder>
{% endfor -%}
</Document>
</kml>
