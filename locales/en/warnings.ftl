# What the planner should know about a run that goes on.

## Reading

placeholders = default prices were used; they are placeholders, so set your own: { $prices }
default-widths = the areas and the felling in the workbook rest on default widths of the right of way; set your own: { $widths }
grade-in-per-mille = { $key } is in percent, and { $typed } % is too steep for any truck; if you mean { $typed } ‰, write { $meant }
empty-shapes = { $file }: features with a null or empty shape: { $count }
shapes-repaired = { $file }: invalid shapes repaired: { $count }
rivers-twice = { $file }: rivers drawn twice, and paid for once: { $count }
field-in-both = { $file }: `{ $name }` is in the joined table too; the layer's own is used, and the table's is named `join_{ $name }`
features-unmatched = { $file }: features unmatched in { $table }: { $count } ({ $few })
rows-unmatched = { $table }: rows unmatched in { $file }: { $count } ({ $few })
keys-repeated = { $table }: features whose key is repeated in this table: { $count }
keys-shared = { $file }: join keys that several features share, whose volume is divided by area: { $count }
links-to-itself = { $file }: links from a node to itself, left out: { $count }
numbers-repeated = { $file }: repeated stand numbers: { $count } ({ $few }); each feature is planned as a stand, and `row` tells them apart
stands-twice = { $file }: stands drawn twice, whose timber counts once: { $count } ({ $few })
outlines-repeated = { $file }: stands with the outline of another but other timber: { $count } ({ $few }); the timber of both counts, as for two storeys
empty-volumes = { $file }: stands with an empty volume, taken as having no timber: { $count }
implausible-stock = the median stand has { $median } m³ per ha, which is implausible; if the unit differs (tens of m³, say), set { $key } = {"{"} field = "{ $field }", scale = { $scale } {"}"}, and check that volume and volume_per_ha are not confused

## Coordinates and rasters

axes-swapped = { $file }: latitude and longitude were swapped, and are read the right way round
taken-for-metres = { $file } has no coordinate system, so coordinates are taken for metres and the GeoJSON files have no geometry; set stands.crs to change this
crs-assumed = { $file } has no coordinate system, and is taken to be in { $crs }; set { $key }.crs if it is not
lengths-off = lengths in the working CRS are { $percent } % off those on the ground
output-stretched = output.crs, { $crs }, changes lengths here by { $percent } %; is it of another zone?
no-datum-shift = { $file }: its coordinate system has no datum shift, so it may lie { $is_krasovsky ->
        [yes] about 120 m
       *[no] hundreds of metres
    } off layers in other systems, and so may the GeoJSON files. { $is_krasovsky ->
        [yes] If it rests on Pulkovo 1942, as most local systems (МСК) do
       *[no] With the shift of its datum filled in
    }, set { $keys } = "{ $crs }"
tiles-differ = { $file } and { $other } cover the same ground, and differ by about { $by } { $is_height ->
        [yes] m
       *[no] %
    }; the first is used there
zero-fill = { $file } has an area of exactly 0 that is likely undeclared nodata; { $is_dropped ->
        [yes] it is taken as nodata, and no new road is built there
       *[no] a landing lies on it, so it is taken as it is. Declare 0 as nodata if it is
    }
partly-covered = { $file } covers only part of the lease; stands outside it or on nodata, where no new road is built: { $count }

## The plan

required-unreached = required stands that could not be reached: { $count } ({ $few })
summer-short = stage { $stage } hauls { $hauled_m3 } m³ a year in summer, and seasons.summer_m3 asks for { $wanted_m3 }. No more summer timber can be reached and cut then.
straight-roads = this method draws straight roads: terrain.min_radius_m is not kept, and roads may cross
idle-lines = { $km } km of the drawn lines carry no timber and are not priced; see the violations layer
fixed-roads-idle = { $km } km of the fixed roads carry no timber; they are built and paid for all the same
limits-broken = places that break a limit: { $count }; see the violations layer
