{#- How one layer is drawn: the part that a QML file and a layer of a project have in common. -#}
{% macro computed(property, expression) %}
<Option type="Map">
  <Option type="QString" name="name" value=""/>
  <Option type="Map" name="properties">
    <Option type="Map" name="{{ property }}">
      <Option type="bool" name="active" value="true"/>
      <Option type="QString" name="expression" value="{{ expression }}"/>
      <Option type="int" name="type" value="3"/>
    </Option>
  </Option>
  <Option type="QString" name="type" value="collection"/>
</Option>
{% endmacro %}

{% macro symbol(name, shape, symbol_layers, opacity=1) %}
<symbol name="{{ name }}" type="{{ shape }}" alpha="{{ opacity }}" clip_to_extent="1">
  {% for symbol_layer in symbol_layers %}
  <layer class="{{ symbol_layer.class }}" enabled="1" pass="{{ symbol_layer.pass }}">
    <Option type="Map">
      {% for name, value in symbol_layer.options %}<Option type="QString" name="{{ name }}" value="{{ value }}"/>{% endfor %}
    </Option>
    {% if symbol_layer.size_expression %}<data_defined_properties>{{ computed("size" if shape == "marker" else "outlineWidth", symbol_layer.size_expression) }}</data_defined_properties>{% endif %}
  </layer>
  {% endfor %}
</symbol>
{% endmacro %}

{% macro body(style) %}
{% if style.rules %}
<renderer-v2 type="RuleRenderer" symbollevels="{{ 1 if style.shape == 'line' else 0 }}">
  <rules key="root">
    {% for rule in style.rules %}<rule key="rule-{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ rule.label }}" filter="{{ rule.filter }}" scalemindenom="{{ rule.scales[0] }}" scalemaxdenom="{{ rule.scales[1] }}"/>
    {% endfor %}
  </rules>
  <symbols>{% for rule in style.rules %}{{ symbol(loop.index0, style.shape, rule.symbol_layers, style.opacity) }}{% endfor %}</symbols>
</renderer-v2>
{% endif %}
{% if style.label %}{% set label = style.label %}
<labeling type="simple">
  <settings>
    <text-style fieldName="{{ label.expression }}" isExpression="1" fontFamily="Sans Serif" fontSize="{{ label.size }}" fontSizeUnit="Point" fontWeight="{{ 75 if label.is_bold else 50 }}" textColor="{{ label.colour }}" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="{{ label.halo_mm }}" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.8"/>
    </text-style>
    {#- Placements: 0 around a point, 1 at the centre, 2 along a line, 4 level in an area. Flags: 1 on the line, 2 above, 4 below, 8 as the map is turned. #}
    <placement placement="{{ 1 if label.is_centred else {'marker': 0, 'line': 2, 'fill': 4}[style.shape] }}" placementFlags="{{ 9 if label.is_on_line else 14 }}" dist="{{ 2 if style.shape == 'marker' else 0.7 }}" distUnits="MM" priority="{{ label.priority }}" repeatDistance="{{ 130 if style.shape == 'line' else 0 }}" repeatDistanceUnits="MM" overrunDistance="{{ 0 if label.is_on_line else 8 }}" overrunDistanceUnit="MM" centroidInside="1" polygonPlacementFlags="2"/>
    <rendering drawLabels="1" displayAll="{{ 1 if label.is_centred else 0 }}" mergeLines="1" labelPerPart="{{ 1 if label.is_on_each_part else 0 }}" minFeatureSize="{{ label.least_mm }}" obstacle="{{ 1 if label.is_obstacle else 0 }}" obstacleFactor="0.4" scaleVisibility="{{ 1 if label.up_to_scale else 0 }}" scaleMin="1" scaleMax="{{ label.up_to_scale }}"/>
    {% if label.size_expression %}<dd_properties>{{ computed("Size", label.size_expression) }}</dd_properties>{% endif %}
  </settings>
</labeling>
{% endif %}
<aliases>
  {% for field, alias in style.aliases %}<alias field="{{ field }}" name="{{ alias }}" index="{{ loop.index }}"/>
  {% endfor %}
</aliases>
{% endmacro %}
