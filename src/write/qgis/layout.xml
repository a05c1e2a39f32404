{#- An A3 sheet. Item types: 65638 page, 65639 map, 65640 picture, 65641 label, 65642 legend, 65646 scale bar. -#}
{% macro place(id, x, y, width, height) %}id="{{ id }}" uuid="{{ id }}" position="{{ x }},{{ y }},mm" size="{{ width }},{{ height }},mm" referencePoint="0" visibility="1" zValue="2"{% endmacro -%}
{% macro font(size, weight=50) %}description="Sans Serif,{{ size }},-1,5,{{ weight }},0,0,0,0,0" style=""{% endmacro -%}
{% macro label(id, text, y, height, size, weight=50, x=330, width=80) %}
<LayoutItem type="65641" {{ place(id, x, y, width, height) }} labelText="{{ text }}" halign="1" valign="32" marginX="0" marginY="0" htmlState="0" background="false" frame="false">
  <LabelFont {{ font(size, weight) }}/>
  <FontColor red="27" green="31" blue="39" alpha="255"/>
</LayoutItem>
{% endmacro -%}
<Layouts>
  <Layout name="A3" units="mm" printResolution="200" worldFileMap="map">
    <PageCollection>
      <LayoutItem type="65638" uuid="page" position="0,0,mm" size="420,297,mm" referencePoint="0" visibility="1" zValue="0" background="true"/>
    </PageCollection>
    <LayoutItem type="65639" id="map" uuid="map" position="10,28,mm" size="{{ sheet.width }},{{ sheet.height }},mm" referencePoint="0" visibility="1" zValue="1" frame="true" outlineWidthM="0.25,mm" background="true" keepLayerSet="false" followPreset="false" mapRotation="0" drawCanvasItems="true">
      <FrameColor red="60" green="60" blue="60" alpha="255"/>
      <BackgroundColor red="255" green="255" blue="255" alpha="255"/>
      <Extent xmin="{{ sheet.extent[0] }}" ymin="{{ sheet.extent[1] }}" xmax="{{ sheet.extent[2] }}" ymax="{{ sheet.extent[3] }}"/>
    </LayoutItem>
    {{ label("title", sheet.title, 8, 10, 20, 75, 10, 400) }}
    {{ label("subtitle", sheet.subtitle, 19, 7, 11, 50, 10, 400) }}
    <LayoutItem type="65642" {{ place("legend", 328, 26, 82, 180) }} map_uuid="map" title="" resizeToContents="1" legendFilterByMap="0" symbolWidth="8" symbolHeight="3.6" boxSpace="2" columnCount="1" columnSpace="2" lineSpacing="1" fontColor="#1b1f27" background="false" frame="false">
      <styles>
        <style name="subgroup" marginTop="3" alignment="1"><styleFont {{ font(10, 75) }}/></style>
        <style name="symbol" marginTop="1.4" alignment="1"><styleFont {{ font(9) }}/></style>
        <style name="symbolLabel" marginTop="1.4" marginLeft="2" alignment="1"><styleFont {{ font(9) }}/></style>
      </styles>
      <layer-tree-group>
        {% for group in groups if group.is_shown %}{% for layer in group.layers if layer.is_shown and layer.style %}
        <layer-tree-layer id="{{ layer.id }}" name="{{ layer.name }}" source="{{ layer.source }}" providerKey="ogr" checked="Qt::Checked" expanded="1">
          {% if layer.style.rules | length == 1 and layer.style.rules[0].label == layer.name %}<customproperties><Option type="Map"><Option type="QString" name="legend/title-style" value="hidden"/></Option></customproperties>{% endif %}
        </layer-tree-layer>
        {% endfor %}{% endfor %}
      </layer-tree-group>
    </LayoutItem>
    {{ label("figures", sheet.figures, 226, 26, 9) }}
    <LayoutItem type="65640" {{ place("north", 306, 32, 12, 16) }} file=":/images/north_arrows/layout_default_north_arrow.svg" mode="0" resizeMode="0" mapUuid="map" northMode="{{ 1 if crs.wkt else 0 }}" northOffset="0" pictureRotation="0" anchorPoint="4" svgFillColor="27,31,39,255" svgBorderColor="27,31,39,255" svgBorderWidth="0.2" background="false" frame="false"/>
    <LayoutItem type="65646" {{ place("scale", 329, 254, 80, 12) }} mapUuid="map" style="Single Box" unitType="{{ 'meters' if crs.wkt else '<unknown>' }}" unitLabel="{{ sheet.km }}" numMapUnitsPerScaleBarUnit="1000" numUnitsPerSegment="{{ sheet.segment_m }}" numSegments="2" numSegmentsLeft="0" segmentSizeMode="0" height="2" labelBarSpace="1.5" boxContentSpace="1" outlineWidth="0.2" background="false" frame="false">
      <text-style fontFamily="Sans Serif" fontSize="9" fontSizeUnit="Point" textColor="27,31,39,255"/>
      <fillColor red="27" green="31" blue="39" alpha="255"/>
      <fillColor2 red="255" green="255" blue="255" alpha="255"/>
      <strokeColor red="27" green="31" blue="39" alpha="255"/>
    </LayoutItem>
    {{ label("crs", sheet.crs, 269, 18, 8) }}
  </Layout>
</Layouts>
