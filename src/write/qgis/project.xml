{% from "style.xml" import body -%}
{% macro system() %}<spatialrefsys><wkt>{{ crs.wkt }}</wkt><authid>{{ crs.code }}</authid><description>{{ crs.label }}</description></spatialrefsys>{% endmacro -%}
{% macro entry(layer) %}<layer-tree-layer id="{{ layer.id }}" name="{{ layer.name }}" source="{{ layer.source }}" providerKey="{{ layer.provider }}" checked="{{ 'Qt::Checked' if layer.is_shown else 'Qt::Unchecked' }}" expanded="1"/>{% endmacro -%}
{% macro box(extent) %}<xmin>{{ extent[0] }}</xmin><ymin>{{ extent[1] }}</ymin><xmax>{{ extent[2] }}</xmax><ymax>{{ extent[3] }}</ymax>{% endmacro -%}
<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" projectname="{{ title }}">
  <title>{{ title }}</title>
  <projectCrs>{{ system() }}</projectCrs>
  <layer-tree-group>
    {% for group in groups %}
    {% if group.name %}<layer-tree-group name="{{ group.name }}" checked="{{ 'Qt::Checked' if group.is_shown else 'Qt::Unchecked' }}" expanded="0">{% endif %}
    {% for layer in group.layers %}{{ entry(layer) }}
    {% endfor %}
    {% if group.name %}</layer-tree-group>{% endif %}
    {% endfor %}
  </layer-tree-group>
  {% if extent %}
  <mapcanvas name="theMapCanvas" annotationsVisible="1">
    <units>meters</units>
    <extent>{{ box(extent) }}</extent>
    <rotation>0</rotation>
    <destinationsrs>{{ system() }}</destinationsrs>
  </mapcanvas>
  {% endif %}
  <projectlayers>
    {% for group in groups %}{% for layer in group.layers %}
    <maplayer type="{{ 'vector' if layer.style else 'raster' }}" labelsEnabled="{{ 1 if layer.style and layer.style.label else 0 }}" styleCategories="AllStyleCategories">
      <id>{{ layer.id }}</id>
      <datasource>{{ layer.source }}</datasource>
      <layername>{{ layer.name }}</layername>
      <srs>{{ system() }}</srs>
      <provider encoding="UTF-8">{{ layer.provider }}</provider>
      {% if layer.style %}{{ body(layer.style) }}{% else %}
      <pipe>
        <rasterrenderer type="singlebandgray" grayBand="1" gradient="BlackToWhite" opacity="0.8" alphaBand="-1">
          <contrastEnhancement><minValue>0</minValue><maxValue>255</maxValue><algorithm>StretchToMinimumMaximum</algorithm></contrastEnhancement>
        </rasterrenderer>
        <rasterresampler zoomedInResampler="bilinear" zoomedOutResampler="bilinear" maxOversampling="2"/>
      </pipe>
      {% endif %}
    </maplayer>
    {% endfor %}{% endfor %}
  </projectlayers>
  <properties>
    <Paths><Absolute type="bool">false</Absolute></Paths>
    <SpatialRefSys><ProjectionsEnabled type="int">1</ProjectionsEnabled></SpatialRefSys>
    <Measure><Ellipsoid type="QString">NONE</Ellipsoid></Measure>
    <Measurement><DistanceUnits type="QString">meters</DistanceUnits><AreaUnits type="QString">ha</AreaUnits></Measurement>
  </properties>
  <visibility-presets>
    {% for theme in themes %}
    <visibility-preset name="{{ theme.name }}" has-checked-group-info="1">
      {% for id in theme.layers %}<layer id="{{ id }}" style="default" visible="1"/>{% endfor %}
      <checked-group-nodes>{% for name in theme.groups %}<checked-group-node id="{{ name }}"/>{% endfor %}</checked-group-nodes>
    </visibility-preset>
    {% endfor %}
  </visibility-presets>
  <projectMetadata><title>{{ title }}</title></projectMetadata>
  {% if extent %}
  <ProjectViewSettings UseProjectScales="0">
    <DefaultViewExtent xmin="{{ extent[0] }}" ymin="{{ extent[1] }}" xmax="{{ extent[2] }}" ymax="{{ extent[3] }}">{{ system() }}</DefaultViewExtent>
  </ProjectViewSettings>
  {% include "layout.xml" %}
  {% endif %}
</qgis>
