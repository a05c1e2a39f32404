{#- How one layer is drawn: the part that a QML file and a layer of a project have in common. -#}
{% macro body(style) %}
{% if style.rules %}
<renderer-v2 type="RuleRenderer" symbollevels="{{ 1 if style.shape == 'line' else 0 }}">
  <rules key="root">
    {% for rule in style.rules %}<rule key="rule-{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ rule.label }}" filter="{{ rule.filter }}"/>
    {% endfor %}
  </rules>
  <symbols>
    {% for rule in style.rules %}
    <symbol name="{{ loop.index0 }}" type="{{ style.shape }}" alpha="{{ style.opacity }}" clip_to_extent="1">
      {% for stroke in rule.strokes %}
      <layer class="{{ {'line': 'SimpleLine', 'fill': 'SimpleFill', 'marker': 'SimpleMarker'}[style.shape] }}" enabled="1" pass="{{ stroke.pass }}">
        <Option type="Map">
          {% for name, value in stroke.options %}<Option type="QString" name="{{ name }}" value="{{ value }}"/>{% endfor %}
        </Option>
        {% if stroke.width_expression %}
        <data_defined_properties>
          <Option type="Map">
            <Option type="QString" name="name" value=""/>
            <Option type="Map" name="properties">
              <Option type="Map" name="outlineWidth">
                <Option type="bool" name="active" value="true"/>
                <Option type="QString" name="expression" value="{{ stroke.width_expression }}"/>
                <Option type="int" name="type" value="3"/>
              </Option>
            </Option>
            <Option type="QString" name="type" value="collection"/>
          </Option>
        </data_defined_properties>
        {% endif %}
      </layer>
      {% endfor %}
    </symbol>
    {% endfor %}
  </symbols>
</renderer-v2>
{% endif %}
{% if style.label %}
<labeling type="simple">
  <settings>
    <text-style fieldName="{{ style.label.expression }}" isExpression="1" fontFamily="Sans Serif" fontSize="{{ style.label.size }}" fontSizeUnit="Point" fontWeight="50" textColor="{{ style.label.colour }}" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="0.7" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/>
    </text-style>
    <placement placement="{{ 2 if style.shape == 'line' else 0 }}" placementFlags="10" dist="1.2" distUnits="MM" priority="{{ style.label.priority }}" repeatDistance="{{ 160 if style.shape == 'line' else 0 }}" repeatDistanceUnits="MM" centroidInside="1"/>
    <rendering drawLabels="1" mergeLines="1" minFeatureSize="{{ 0 if style.shape == 'marker' else 8 }}" obstacle="0" scaleVisibility="{{ 1 if style.label.up_to_scale else 0 }}" scaleMin="1" scaleMax="{{ style.label.up_to_scale }}"/>
  </settings>
</labeling>
{% endif %}
<aliases>
  {% for field, alias in style.aliases %}<alias field="{{ field }}" name="{{ alias }}" index="{{ loop.index }}"/>
  {% endfor %}
</aliases>
{% endmacro %}
