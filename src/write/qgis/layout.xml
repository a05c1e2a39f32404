{#- Sheets of A3. Item types: 65638 page, 65639 map, 65640 picture, 65641 label, 65642 legend, 65646 scale bar. -#}
{% from "style.xml" import symbol -%}
{% macro place(id, x, y, width, height, z=2) %}id="{{ id }}" uuid="{{ id }}" position="{{ x }},{{ y }},mm" size="{{ width }},{{ height }},mm" referencePoint="0" visibility="1" zValue="{{ z }}"{% endmacro -%}
{% macro font(size, weight=50) %}description="Sans Serif,{{ size }},-1,5,{{ weight }},0,0,0,0,0" style=""{% endmacro -%}
{% macro lettering(size) %}<text-style fontFamily="Sans Serif" fontSize="{{ size }}" fontSizeUnit="Point" fontWeight="50" textColor="27,31,39,255"/>{% endmacro -%}
{% macro frame(extent) %}
<FrameColor red="27" green="31" blue="39" alpha="255"/>
<BackgroundColor red="255" green="255" blue="255" alpha="255"/>
<Extent xmin="{{ extent[0] }}" ymin="{{ extent[1] }}" xmax="{{ extent[2] }}" ymax="{{ extent[3] }}"/>
{% endmacro -%}
{% macro label(id, text, x, y, width, height, size, weight=50, boxed=false) %}
<LayoutItem type="65641" {{ place(id, x, y, width, height) }} labelText="{{ text }}" halign="1" valign="128" marginX="{{ 1.5 if boxed else 0 }}" marginY="0" htmlState="0" background="false" frame="{{ 'true' if boxed else 'false' }}" outlineWidthM="0.25,mm">
  <FrameColor red="27" green="31" blue="39" alpha="255"/>
  <LabelFont {{ font(size, weight) }}/>
  <FontColor red="27" green="31" blue="39" alpha="255"/>
</LayoutItem>
{% endmacro -%}
<Layouts>
  {% for sheet in sheets %}
  <Layout name="{{ sheet.name }}" units="mm" printResolution="300" worldFileMap="map">
    <PageCollection>
      <LayoutItem type="65638" uuid="page" position="0,0,mm" size="420,297,mm" referencePoint="0" visibility="1" zValue="0" background="true"/>
    </PageCollection>
    <LayoutItem type="65639" {{ place("map", 16, 24, sheet.width, sheet.height, 1) }} frame="true" outlineWidthM="0.35,mm" background="true" keepLayerSet="false" followPreset="false" mapRotation="0" drawCanvasItems="true" labelMargin="0.5,mm" mapFlags="0">
      {{ frame(sheet.extent) }}
      <ComposerMapGrid name="grid" uuid="grid" show="1" position="3" gridStyle="0" intervalX="{{ sheet.grid_m }}" intervalY="{{ sheet.grid_m }}" offsetX="0" offsetY="0" unit="0" gridFrameStyle="0" showAnnotation="1" annotationFormat="0" annotationPrecision="0" frameAnnotationDistance="0.8" {% for side in ["left", "right", "top", "bottom"] %}{{ side }}AnnotationDisplay="{{ 1 if loop.index < 3 else 2 }}" {{ side }}AnnotationPosition="1" {{ side }}AnnotationDirection="{{ 1 if loop.index < 3 else 0 }}" {% endfor %}>
        <lineStyle>{{ symbol("", "line", sheet.grid_line) }}</lineStyle>
        {{ lettering(6.5) }}
      </ComposerMapGrid>
      {% if sheet.key %}<AtlasMap atlasDriven="1" scalingMode="0" margin="0"/>{% endif %}
    </LayoutItem>
    {{ label("title", sheet.title, 16, 7, 394, 11, sheet.title_size, 75) }}
    <LayoutItem type="65642" {{ place("legend", 327, 21, 85, 150) }} map_uuid="map" title="" resizeToContents="1" legendFilterByMap="1" symbolWidth="8" symbolHeight="2.8" maxSymbolSize="3.2" boxSpace="2" columnCount="{{ sheet.legend_columns }}" splitLayer="1" columnSpace="2" lineSpacing="0.5" fontColor="#1b1f27" background="false" frame="false">
      {% set size = 7.5 if sheet.legend_columns == 1 else 5.5 %}
      <styles>
        <style name="hidden" marginTop="0.8"/>
        <style name="subgroup" marginTop="2" alignment="1"><styleFont {{ font(size, 75) }}/></style>
        <style name="symbol" marginTop="0.8" alignment="1"><styleFont {{ font(size) }}/></style>
        <style name="symbolLabel" marginTop="0.8" marginLeft="2" alignment="1"><styleFont {{ font(size) }}/></style>
      </styles>
      <layer-tree-group>
        {% for layer in sheet.legend %}
        <layer-tree-layer id="{{ layer.id }}" name="{{ layer.name }}" source="{{ layer.source }}" providerKey="ogr" checked="Qt::Checked" expanded="1">
          {% if not layer.is_titled %}<customproperties><Option type="Map"><Option type="QString" name="legend/title-style" value="hidden"/></Option></customproperties>{% endif %}
        </layer-tree-layer>
        {% endfor %}
      </layer-tree-group>
    </LayoutItem>
    {% if sheet.key %}
    <LayoutItem type="65639" {{ place("key", 329, 178, sheet.key.size[0], sheet.key.size[1]) }} frame="true" outlineWidthM="0.25,mm" background="true" keepLayerSet="true" followPreset="false" mapRotation="0">
      {{ frame(sheet.key.extent) }}
      <LayerSet>{% for id in sheet.key.layers %}<Layer>{{ id }}</Layer>{% endfor %}</LayerSet>
      <ComposerMapOverview name="here" uuid="here" show="1" position="3" frameMap="map" inverted="0" centered="0" blendMode="0">{{ symbol("", "fill", sheet.key.here, 0.45) }}</ComposerMapOverview>
    </LayoutItem>
    <Atlas enabled="1" coverageLayer="{{ sheet.key.layers[0] }}" coverageLayerProvider="ogr" hideCoverage="0" pageNameExpression="&quot;sheet&quot;" filenamePattern="'sheet_' || &quot;sheet&quot;" sortFeatures="1" sortKey="sheet" sortAscending="1" filterFeatures="0"/>
    {% else %}
    {{ label("figures", sheet.figures, 329, 200, 81, 22, 8) }}
    {% endif %}
    <LayoutItem type="65640" {{ place("north", 398, 225, 11, 12) }} file=":/images/north_arrows/layout_default_north_arrow.svg" mode="0" resizeMode="0" mapUuid="map" northMode="{{ 1 if crs.wkt else 0 }}" northOffset="0" pictureRotation="0" anchorPoint="4" svgFillColor="27,31,39,255" svgBorderColor="27,31,39,255" svgBorderWidth="0.2" background="false" frame="false"/>
    <LayoutItem type="65646" {{ place("scale", 328, 227, 68, 10) }} mapUuid="map" style="Single Box" unitType="{{ 'meters' if crs.wkt else '<unknown>' }}" unitLabel="{{ sheet.bar.unit }}" numMapUnitsPerScaleBarUnit="{{ sheet.bar.unit_m }}" numUnitsPerSegment="{{ sheet.bar.segment_m }}" numSegments="2" numSegmentsLeft="0" segmentSizeMode="0" height="1.6" labelBarSpace="1" boxContentSpace="1" outlineWidth="0.2" background="false" frame="false">
      {{ lettering(8) }}
      <numericFormat id="basic"><Option type="Map"><Option type="bool" name="show_thousand_separator" value="false"/></Option></numericFormat>
      <fillColor red="27" green="31" blue="39" alpha="255"/>
      <fillColor2 red="255" green="255" blue="255" alpha="255"/>
      <strokeColor red="27" green="31" blue="39" alpha="255"/>
    </LayoutItem>
    {{ label("subtitle", sheet.subtitle, 329, 239, 81, 8, 9.5, 75, true) }}
    {{ label("ratio", sheet.ratio, 329, 247, 45, 6, 7.5, 50, true) }}
    {{ label("page", sheet.page, 374, 247, 36, 6, 7.5, 50, true) }}
    {{ label("crs", sheet.crs, 329, 253, 81, 13, 6.5, 50, true) }}
    {% for role in sheet.roles %}
    {{ label("role-" ~ loop.index, role, 329, 260 + 6 * loop.index, 57, 6, 7, 50, true) }}
    {{ label("date-" ~ loop.index, sheet.date, 386, 260 + 6 * loop.index, 24, 6, 7, 50, true) }}
    {% endfor %}
    {{ label("caveat", sheet.caveat, 329, 278, 81, 6, 5.5, 50, true) }}
    {{ label("notes", sheet.notes, 16, 287.5, 394, 6, 7) }}
  </Layout>
  {% endfor %}
</Layouts>
