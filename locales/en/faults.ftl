# What stops a command: the fault, and its remedy.

-set-example = Write it like --set terrain.max_grade_pct=8 or --set class.spur.build_per_km=800000.
-same-nodes = The first row and the first column of every matrix must name the same nodes, once each. Delete any row or column that is no node.

## The project file

no-project-file = there is no such file
    .remedy = Name a project file; `lesovoz init` writes one.
project-too-large = this is too large for a project file
    .remedy = Name a project file; `lesovoz init` writes one.
bad-syntax = { $detail } in `{ $line }`
    .remedy = Put text in "straight quotes", write numbers like 1500.5 without spaces, and give each key once.
mistyped-number = { $typed } is not how a number is written here
    .remedy = Write { $number }: with a decimal point, and no comma, spaces or quotes.
newer-project = this project has format { $format }, and this lesovoz reads format { $known }
    .remedy = Install a newer lesovoz.
newer-plan = this plan has format { $format }, and this lesovoz reads format { $known }
    .remedy = Install a newer lesovoz.
plan-without-layers = this plan has neither plan.gpkg nor GeoJSON files, so its roads are not known
    .remedy = Start from a plan that was written with its layers; `--only` may have left them out.
plan-of-other-kind = of this plan and the project, one is on a map and the other on a table of links
    .remedy = Start from a plan of the same lease, or leave `--from` out.
from-with-method = only the default method can start from a plan
    .remedy = Leave out `--method` or `--from`.
not-a-patch = this is no JSON object: { $why }
    .remedy = Give the keys to change as a JSON merge patch, in UTF-8.
no-scenarios = the project has no scenario
    .remedy = Add a table `[[scenario]]` with `name` and `set`, such as set = {"{"} "terrain.max_grade_pct" = 8 {"}"}.
too-many-scenarios = the project has { $count } scenarios, over the limit of { $most }; offering each the plan of every other would take { $runs } runs
    .remedy = Divide them among several project files, or plan each by itself with `lesovoz plan --set`.
scenario-named-twice = this name would share a folder with the scenario "{ $name }"
    .remedy = Give each scenario a name of its own; `base` is the project as it is.
scenario-elsewhere = its working coordinate system is not that of the project, so their roads cannot be compared
    .remedy = State `crs` at the top of the project, and do not set it in a scenario.
set-without-value = there is no `=`
    .remedy = { -set-example }
set-without-key = this is not a key
    .remedy = { -set-example }
set-unknown-table = there is no { $key } `{ $name }`
    .remedy = { -set-example }
set-within-value = `{ $key }` has no keys of its own
    .remedy = { -set-example }
to-fill-in = this is still to be filled in
    .remedy = Replace the "?" as the comment above it says.
missing-key = this key is missing
    .remedy = { $wanted }
does-not-fit = { $value } does not fit here
    .remedy = Give { $expected }.
misspelt-key = unknown key
    .remedy = Did you mean `{ $nearest }`?
unknown-key = unknown key
    .remedy = The keys here are: { $known }.
key-belongs-at-top = this key stands under a [table], and belongs to none
    .remedy = Move its line to the top of the file, above the first [table].
key-belongs-elsewhere = this key belongs to another table
    .remedy = Move its line under [{ $table }].
given-twice = { $other } is given too
    .remedy = Keep one of the two.
several-files = only a raster can have several files
    .remedy = Name one file.
no-destination = the timber has nowhere to go
    .remedy = Add [landings], [roads] or [links].
links-with-terrain = a project with [links] has no terrain
    .remedy = Remove [{ $key }] or [links].
free-first-class = link costs scale with this rate
    .remedy = Give a number above 0.
skid-too-long = this is over the limit of { $most } cells
    .remedy = Shorten it, or set terrain.cell_m to { $cell_m } or more.
too-many-classes = there are { $count } classes
    .remedy = Keep at most { $most }.
class-named-twice = "{ $name }" is used twice
    .remedy = Give each class its own name.
class-out-of-order = this class is cheaper than the one before it
    .remedy = List the classes of each season cheapest first.
too-many-machines = there are { $count } machines
    .remedy = Keep at most { $most }.
machine-named-twice = "{ $name }" is used twice
    .remedy = Give each machine its own name.
hump-without-cable = this limit is for a machine with a cable
    .remedy = Set cable = true, or remove the key.
only-winter-classes = every class is a winter one
    .remedy = Add at least one all-season class; your own classes replace the default ones.
only-winter-roads = all the existing roads are winter roads, so summer timber has nowhere to go
    .remedy = Add [landings], or give the roads that are open all year an all-season class.
last-class-limited = the last all-season class must carry any volume
    .remedy = Remove this key, or add a higher class.
price-with-species = with species, the prices are those of [species]
    .remedy = Remove stands.price, and give each species its price there.
species-twice = this is the same species as "{ $other }", since letter case and Latin look-alikes do not count
    .remedy = Keep one of the two.
species-without-composition = nothing tells the species of the stands
    .remedy = Set stands.composition or stands.species, or remove [species].
species-without-rows = this needs the volume from a joined table with a row for each species
    .remedy = Set stands.join.repeated = "sum" or, for a field of the layer itself, use stands.composition.
needs-key = it needs { $needed }
    .remedy = Set { $needed } too.
area-on-map = the area of a stand on a map is measured from its outline
    .remedy = Remove this key, which is for a project of links.
stage-under-year = the felling rules count in years, so a stage must last at least one
    .remedy = Set stages.years to 1 or more.

## Files

no-such-file = there is no such file
    .remedy = Check the path in [{ $key }]; paths are relative to the project file.
remote-path = {"["}{ $key }] names a remote or virtual path
    .remedy = Copy the data to a local file.
unreadable = cannot be read: { $why }
    .remedy = Check that the file is whole and opens in QGIS; if not, copy or export it again.
unknown-layer-format = cannot be read: it is damaged, or lesovoz does not read its format
    .remedy = If it opens in QGIS, export it from there as a GeoPackage.
unknown-encoding = "{ $name }" is unknown
    .remedy = Use "utf-8", "utf-16", "cp1251" or "cp866".
no-layer = it holds no layer
    .remedy = Check that this is the right file.
no-such-layer = there is no layer `{ $name }`
    .remedy = Set { $setting } to one of: { $known }.
several-layers = it holds { $count } layers
    .remedy = Set { $setting } to one of: { $known }.
several-folders = its folders seem to hold different things
    .remedy = Set { $setting } to one of: { $known }; or to "*" for all of them together.
not-a-plain-table = this is not a plain table
    .remedy = Save it as CSV or XLSX.
raster-as-layer = this is a raster, and [{ $key }] needs a vector layer
    .remedy = Name a layer of shapes; a raster goes under [dem] or [cost_raster].
empty-layer = it is empty
    .remedy = Check the file, or take [{ $key }] out of the project.
nothing-of-subject = it holds nothing that fits [{ $key }]
    .remedy = Check the file, choose its features with { $key }.where, or take [{ $key }] out of the project.
too-many-rows = it has { $count } rows, over the limit of { $most }
    .remedy = Plan a part at a time, with { $key }.where.
not-a-plan = this is not the summary of a plan: { $why }
    .remedy = Name a folder that `lesovoz plan` wrote.

## Tables and values

filter-too-deep = brackets are nested over { $most } deep
    .remedy = Simplify the condition.
bad-filter = { $key }.where cannot be used: { $why }
    .remedy = Write OGR SQL, such as AGE >= 80 AND SPECIES = 'pine'. The fields are: { $fields }.
empty-after-filter = it is empty after `{ $condition }`
    .remedy = Check { $key }.where.
no-fields = there is no field `{ $name }` for { $key }
    .remedy = The file has no fields; a shapefile needs its .dbf beside it.
misspelt-field = there is no field `{ $name }` for { $key }
    .remedy = Did you mean `{ $nearest }`? The fields are: { $fields }.
unknown-field = there is no field `{ $name }` for { $key }
    .remedy = The fields are: { $fields }.
neither-field-nor-class = there is no field `{ $name }` for { $key }, and no such class
    .remedy = The classes are: { $classes }. The fields are: { $fields }.
field-named-twice = two fields are named `{ $name }`
    .remedy = Rename one of them.
heading-of-several = several columns stand under `{ $name }`
    .remedy = Name one of them in full: { $headings }.
repeated-key = the key { $value } is repeated with different values of `{ $name }`
    .remedy = Set { $key }.join.repeated = "sum" to add such rows up, or "first" to take the first.
no-row-matches = no row matches { $file }: its keys are { $theirs }, and the layer's are { $ours }
    .remedy = Check { $key }.on.
row-too-long = it has { $count } columns, and the header has { $width }
    .remedy = Remove the extra cells, or put quotes around text that holds the separator.
row-cut-short = the file ends after column { $count } of { $width }
    .remedy = The file may be cut short; save it again.
ambiguous-number = "{ $text }" may be { $one } or { $other }
    .remedy = Set { $key }.decimal = "," or "." to name the decimal mark.
not-a-number = "{ $text }" is not a usable number
    .remedy = Write the number alone, without a unit or a remark.
word-for-number = "{ $text }" is not a usable number
    .remedy = Correct it, or give the number that it stands for in { $key }: map = {"{"} "{ $text }" = … {"}"}. The other numbers stay as they are.
formula-without-result = the formula { $text } has no stored result
    .remedy = Open the file in Excel or LibreOffice, recalculate it with Ctrl+Shift+F9, and save it.
not-in-map = "{ $text }" is not in the map of { $key }
    .remedy = Add it to `map`, or give a `default`.
must-be-number = this value must be a number
    .remedy = Write it without quotes.
negative = { $key } is negative ({ $number })
    .remedy = Correct it, or leave the feature out with `where`.
too-large = { $key } is too large ({ $number })
    .remedy = Check the value and its `scale`.
empty-value = { $key } is empty
    .remedy = Fill it in, or give a default: { $key } = {"{"} field = "{ $field }", default = … {"}"}.
not-yes-or-no = "{ $text }" is neither yes nor no
    .remedy = Use 1 and 0, or true and false, or a `map`.
not-a-season = "{ $text }" is not a season
    .remedy = Use any, winter or summer, or turn your own codes into them with a `map`.
not-a-year = { $text } is no year
    .remedy = Give { $key } a year of four digits, such as 2024, or a date.
below-least = { $key } is { $number } here, and the least is { $least }
    .remedy = Check the unit. A code that stands for no value needs a map in { $key }.
above-most = { $key } is { $number } here, and the most is { $most }
    .remedy = Check that this is the right field. A code that stands for no value needs a map in { $key }.
section-not-listed = the stand has timber, and its section "{ $name }" has no allowable cut
    .remedy = Add the section to stages.allowable_cut_m3, which has: { $known }. Give it 0 if it is not to be cut.
too-many-sections = the stands are in more than { $most } sections
    .remedy = Check that stands.section names the right field, or join sections with a map.
felling-without-area = the stand has no area, so the felling rules cannot measure its opening
    .remedy = Draw the stands as polygons, or remove [felling].
cut-without-area = a recent cut must be a polygon
    .remedy = Draw it as one, or leave it out with recent_cuts.where.
unknown-class = there is no class "{ $name }"
    .remedy = Use one of { $classes }, or translate it with `map`.
no-area-for-stock = it has no area for stands.volume_per_ha
    .remedy = Give stands.volume, in m³ for the whole stand.
code-for-stock = { $code } seems to be a code for no value; as a stock it is implausible
    .remedy = Correct it or, to take such stands as having no timber, set { $key } = {"{"} field = "{ $field }", map = {"{"} "{ $code }" = 0 {"}"} {"}"} and keep any `scale`.
unknown-species = the species "{ $code }" is not in [species]
    .remedy = Add "{ $code }" = {"{"} price = … {"}"} there, or other = {"{"} price = … {"}"} for all that are not listed.
no-composition = it has stock, and no species with a share
    .remedy = Fill its composition in, or add other = {"{"} price = … {"}"} to [species].
no-timber-at-all = no stand has any timber
    .remedy = Check { $key }.
not-a-stage = { $stage } is not a stage from 1 to { $most }
    .remedy = Number the stages from 1, or translate years and age classes with `map` in stands.stage.
stage-after-last = stage { $stage } is after the last one, { $count }
    .remedy = Raise stages.count, or leave such stands out with stands.where.

## Link tables

drawn-on-links = a drawn network cannot be priced without terrain
    .remedy = Use `lesovoz plan` on a link table that holds only your roads.
unknown-node = no link has the node "{ $name }"
    .remedy = Correct the name, or add a link to it.
negative-link = { $number } is negative
    .remedy = Lengths and costs are 0 or more.
links-in-other-unit = its unit is "{ $unit }"
    .remedy = Convert the column to metres, or to whole units of money, and correct the unit under its heading.
empty-cell = it is empty
    .remedy = Fill it in, or delete the row.
not-existing-or-class = "{ $text }" is neither yes, no nor a class
    .remedy = Write 1, 0 or the name of a class.
empty-matrix = it is empty
    .remedy = Put the node names in the first row and the first column.
ragged-matrix = the matrix is ragged: the row ends before this column
    .remedy = Give every row a cell for every node.
matrix-too-large = { $count } nodes make more than { $most } links
    .remedy = List the likely links in a link table.
strange-node = the node "{ $name }" is unknown
    .remedy = { -same-nodes }
node-named-twice = the node "{ $name }" is named twice
    .remedy = { -same-nodes }
matrix-not-square = the matrix is not square: the row or column of node "{ $name }" is missing
    .remedy = { -same-nodes }
asymmetric-matrix = the matrix is asymmetric: this cell holds { $cell }, and its mirror { $mirror }
    .remedy = A road costs the same in both directions; make the two equal.
link-without-length = this link has a construction cost and no length
    .remedy = Fill in both, or neither.
link-only-in-winter = this link has a winter cost and no all-season cost
    .remedy = Fill it in; a very high figure keeps summer timber off the link.

## Shapes

no-geometry = it has no geometry
    .remedy = Name a map layer; a table of attributes goes under `join`.
bad-shape = { $why }
    .remedy = Redraw or remove this feature.
landing-is-line = a landing cannot be a line
    .remedy = Draw it as a point or a polygon.
road-is-not-line = a road must be a line
    .remedy = Give the centre lines, or leave other features out with `where`.
feature-without-area = it has no area, so it would count for nothing
    .remedy = Set { $key }, or leave it out with `where`.
stray-feature = it lies about { $km } km from the other features
    .remedy = Correct or delete it, or leave it out with { $key }.where.
stray-vertex = its vertex at x = { $x }, y = { $y } lies about { $km } km from the next
    .remedy = Correct or delete that vertex, or leave the feature out with { $key }.where.
files-and-points = files and points cannot be mixed
    .remedy = Give one file, or X,Y for each landing.

## Coordinates

unknown-crs = "{ $text }" is not a known coordinate system
    .remedy = Give a code such as "EPSG:32646", a PROJ string or WKT.
no-proj-database = PROJ's database of coordinate systems is missing or too old in: { $folders }
    .remedy = Clear the environment variables PROJ_DATA and PROJ_LIB, which another program may have set, or set them to the folder of the right proj.db.
latitude-first = these are latitude and longitude, and the longitude must come first
    .remedy = Write points = [[{ $x }, { $y }]] and crs = "EPSG:4326".
stands-outside-crs = its coordinates have no place in { $crs }
    .remedy = Set stands.crs to the system that they are really in.
outside-output-crs = the stands have no place in { $crs }
    .remedy = Name the system of their own zone, or leave the key out.
not-on-earth = the stands have no coordinate system, so nothing can be given in another one or in degrees
    .remedy = Name theirs in stands.crs.
no-map-of-links = a project of links has no map, and so no coordinates to write
    .remedy = Choose other kinds of file.
crs-not-true = { $crs } is not metric and true to scale at the stands
    .remedy = Remove `crs`, or use { $utm }. If the stands are not there, check stands.crs and stands.swap_xy.
stands-without-crs = it has no coordinate system (.prj), and fits that of no other layer
    .remedy = Set stands.crs, such as "EPSG:28416".
far-from-stands = it does not overlap the stands: it lies { $distance } from them
    .remedy = { $advice }
no-transformation = its coordinates cannot be transformed
    .remedy = Check its coordinates and { $key }.crs.
outside-working-crs = it has no place in the working CRS
    .remedy = Check its coordinates and { $key }.crs.
far-landing = this landing is { $km } km from the stands
    .remedy = The stands are near x = { $x }, y = { $y }. Check its coordinates and landings.crs, or put it on a road of [roads].
far-landing-off-road = this landing is { $km } km from the stands and { $road_m } m from the nearest road
    .remedy = The stands are near x = { $x }, y = { $y }. Check its coordinates and landings.crs, or put it on a road of [roads].

## Rasters

not-georeferenced = it is not a raster with a place on the map
    .remedy = Georeference it, or name another file.
unknown-raster-format = cannot be read: it is damaged, or lesovoz does not read its format
    .remedy = If it opens in QGIS, export it from there as a GeoTIFF of raw data.
points-off-grid = its points make no regular grid, in any order: { $why }
    .remedy = If they are scattered points of height, make a raster of them with TIN interpolation in QGIS.
no-raster = it holds no raster
    .remedy = Name a raster, or a folder or zip of tiles, in { $key }.path. A vector layer will not do.
layer-as-raster = this is a vector layer, and [{ $key }] needs a raster
    .remedy = Make a raster of it first; for contours or points of height, use TIN interpolation in QGIS.
picture-as-raster = this is a colour image, and [{ $key }] needs a raster with one number in each pixel
    .remedy = Name the raster from which it was drawn. In QGIS, export it as raw data, not as a rendered image.
shaded-relief = this seems to be a shaded relief: its numbers are shades of grey from 0 to 255, not heights
    .remedy = Name the DEM from which it was drawn. If these are true heights, set dem.unit = "m".
tiles-disagree = it covers the same ground as { $other }, and they differ by about { $by } { $is_height ->
        [yes] m
       *[no] %
    }
    .remedy = They are not tiles of one raster. Name the right file in `path`, or move the other away.
heights-may-be-feet = its coordinates are in feet, and it does not say whether its heights are
    .remedy = Set dem.unit = "ft" or "m".
raster-misses-stands = it has no usable value under any stand
    .remedy = Check that it covers the lease, and check { $keys }.
negative-factor = the factor at x = { $x }, y = { $y } is negative ({ $value })
    .remedy = Correct it, or declare that value as nodata.
too-many-cells = { $width } by { $height } km at { $cell_m } m is { $millions } million cells, over the limit of { $most } million
    .remedy = Set terrain.cell_m = { $fitting_m } or more, or plan a part at a time with stands.where.

## Planning

radius-too-wide = a radius of { $radius_m } m cannot be kept on cells of { $cell_m } m
    .remedy = Set terrain.cell_m = { $fitting_cell_m } or more, or lower the radius to { $fitting_radius_m } m.
too-many-loads = the stands would make about { $count } loads, over the limit of { $most }
    .remedy = Raise skidding.max_distance_m or skidding.max_part_ha, or plan a part at a time with stands.where.
unknown-tuning = "{ $setting }" sets no tuning value
    .remedy = Write group.field=value or off=switch, or unset the variable.
required-over-cut = required stands hold { $required_m3 } m³ from stage { $stage } on, and this limit allows { $allowed_m3 } m³
    .remedy = Raise it or stages.count, or require fewer stands.
required-crowded-out = the required stand { $stand } of { $volume_m3 } m³ does not fit, beside the others, into a stage of { $allowed_m3 } m³
    .remedy = Raise it or stages.count, or lower skidding.max_part_ha so that stands are cut in parts.
landing-without-data = no road can reach this landing: it lies outside the DEM or the cost raster, or on nodata
    .remedy = Move it, or put it within roads.snap_m ({ $snap_m } m) of an existing road, with no river or no-go area between them.
landing-in-no-go = no road can reach this landing: it lies in a no-go area
    .remedy = Move it, or put it within roads.snap_m ({ $snap_m } m) of an existing road, with no river or no-go area between them.
too-many-vertices = the graph has { $count } vertices, over the limit of { $most }
    .remedy = Use the default method, optimise, or take fewer stands with stands.where.
algorithm-disagrees = its distances differ from Dijkstra's
    .remedy = This is a fault of lesovoz; please report it.
no-threads = they cannot be started: { $why }
    .remedy = Ask for fewer threads.

## Writing

unwritable = cannot be written: { $why }
    .remedy = Check that the disk has room, that you may write there, and that no program holds the file open. Any earlier plan is intact.
file-exists = this file exists, and will not be overwritten
    .remedy = Move it away, or choose another place.
out-is-file = this is a file, and --out needs a folder
    .remedy = Choose another --out.
out-holds-input = this is an input of the run, and would be replaced
    .remedy = Choose another --out.
not-our-file = lesovoz did not write this file, and will not replace it
    .remedy = Move it away, or choose another --out.
file-is-open = it is open in QGIS or another program
    .remedy = Close it there, or choose another --out. If nothing has it open, delete { $log }.
file-is-held = another program has it open, so it cannot be replaced
    .remedy = Close it in Excel, QGIS or wherever it is open, or choose another --out.
folder-is-busy = another lesovoz is writing here
    .remedy = Wait for it, or choose another --out.
