# What the planner should know about a run that goes on.

## Reading

placeholders = these defaults were used; they are placeholders, so set your own: { $prices }
default-widths = the areas and the felling in the workbook rest on default widths of the right of way; set your own: { $widths }
grade-in-per-mille = { $key } is in percent, and { $typed } % is too steep for any truck; if you mean { $typed } ‰, write { $meant }
slope-limits-without-dem = The project has no DEM, so the ground counts as flat. The limits on slopes have no effect on skidding, and the first machine works every part.
skidding-replaced = The project lists its machines, so these keys have no effect: { $keys }. Set them for each machine instead.
machine-never-used = The machine "{ $name }" is never used, since "{ $earlier }" comes before it and works the same slopes. List the machines from the gentlest slope to the steepest, each with its max_slope_pct.
much-too-steep = { $share_pct } % of the timber, { $volume_m3 } m³, is on slopes over { $limit } %, which no machine works, so it stays standing. Add a machine for steeper ground, such as a yarder, or raise the slope limit.
species-of-no-group = these species are not known, and the tables count them as broadleaves: { $codes }; give each conifer = true or false in [species]
species-not-listed = these species are neither known nor in [species], so they have the price and the group of `other`: { $codes }; list each with its price and conifer = true or false
empty-shapes = { $file }: features with a null or empty shape: { $count }
shapes-repaired = { $file }: invalid shapes repaired: { $count }
rivers-twice = { $file }: rivers drawn twice, and paid for once: { $count }
track-jumps = { $file }: jumps in a GPS track, which are taken for no road: { $count }, of up to { $longest_m } m. If a road does run there, draw it, or save the layer as a GeoPackage
osm-features-left-out = { $file }: features that do not fit [{ $key }] by their OpenStreetMap tags, left out: { $count }; to choose for yourself, set { $key }.where
folders-together = { $file }: these folders are taken together: { $folders }. To take one, name it in { $key }; "*" takes all without this warning
field-in-both = { $file }: `{ $name }` is in the joined table too; the layer's own is used, and the table's is named `join_{ $name }`
features-unmatched = { $file }: features unmatched in { $table }: { $count } ({ $few })
rows-unmatched = { $table }: rows unmatched in { $file }: { $count } ({ $few })
keys-repeated = { $table }: features whose key is repeated in this table: { $count }
summed-rows-repeated = { $file }: rows that repeat another exactly, and are added to it: { $count } (rows { $few }); delete any that were entered twice
summed-rows-empty = { $file }: rows with an empty volume, which add nothing to their stands: { $count } (rows { $few })
keys-shared = { $file }: join keys that several features share, whose volume is divided by area: { $count }
keys-filled-down = { $file }: rows with an empty key cell, which take the key above it, as under a merged cell: { $count } (rows { $few })
look-alike-keys = { $file }: keys that match only if Latin and Cyrillic look-alikes are one letter, or a space before the letter is ignored: { $count } ({ $few }); they are joined
column-numbers = { $file }: row { $row } is taken for column numbers, and left out
totals-left-out = { $file }: rows of totals, left out: { $count } (rows { $few })
likely-totals = { $file }: stands whose first or last row is the sum of their other rows: { $count } (rows { $few }). If those rows are totals, the timber counts twice: leave them out with { $key }.where
volume-in-each-row = { $file }: stands whose rows all have the same volume, and are added up: { $count } (from rows { $few }). If that is the volume of the whole stand, the timber counts several times: set { $key }.repeated = "first", or name the column of each species' volume
blanks-filtered = { $key }.where leaves out rows only because `{ $field }` is blank: { $count }. A blank passes no comparison, not even <> or NOT; to keep them, write that comparison as (… OR "{ $field }" IS NULL)
stray-words-filtered = { $key }.where leaves out rows whose `{ $field }` is no number or date, and so cannot be compared: { $count } ({ $few }). Correct them, or name them in the condition to keep them
links-to-itself = { $file }: links from a node to itself, left out: { $count }
remarks-left-out = { $file }: columns that are taken for remarks, since no row has their name, and left out: numbers { $few }
dead-end-nodes = { $file }: nodes that only one link names, and no stand or landing: { $count } ({ $few }); if a name is misspelt, its link leads nowhere
numbers-repeated = { $file }: repeated stand numbers: { $count } ({ $few }); each feature is planned as a stand, and `row` tells them apart
rows-as-numbers = { $file }: stands with a quarter and no number, for which the tables show the row's number instead: { $count }; stands.id names the field of stand numbers
stands-twice = { $file }: stands drawn twice, whose timber counts once: { $count } ({ $few })
outlines-repeated = { $file }: stands with the outline of another but other timber: { $count } ({ $few }); the timber of both counts, as for two storeys
stands-overlap = { $file }: pairs of stands that overlap: { $count } ({ $few }), by { $area_ha } ha in all; the timber of both counts there, so correct their outlines
second-storeys = { $file }: stands whose species and shares go on into a second storey: { $count }; their whole stock is divided by the shares of the first
empty-volumes = { $file }: stands with an empty volume, taken as having no timber: { $count }
words-for-no-volume = { $file }: rows with a word in place of the volume, taken as having no timber: { $count } ({ $few })
implausible-stock = the median stand has { $median } m³ per ha, which is implausible; if the unit differs (tens of m³, say), set { $key } = {"{"} field = "{ $field }", scale = { $scale } {"}"}, and check that volume and volume_per_ha are not confused
outstanding-stocks = { $file }: stands with an implausible stock, far above the others: { $count } ({ $few }). They hold { $percent } % of the timber; check them for a code or a slip
stock-per-hectare = the column "{ $heading }" is read as the stock of a whole stand; if it is per hectare, name it in stands.volume_per_ha instead of stands.volume
stock-in-multiples = the column "{ $heading }" is read as plain m³; if it is in tens or thousands, set { $key } = {"{"} field = "{ $field }", scale = 10 {"}"}, or scale = 1000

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
may-be-picture = { $file } holds only numbers from 0 to 255, as a shaded relief or another 8-bit image does; if they are true heights, set dem.unit = "m"
undeclared-fill = { $file } has cells of exactly { $value } that are likely undeclared nodata; { $is_dropped ->
        [yes] they are taken as nodata, and no new road is built on an area of them
       *[no] a landing lies on them, so they are taken as they are. Declare { $value } as nodata if it is
    }
voids-filled = { $file } has scattered cells without a height; they are given the mean of their neighbours
partly-covered = { $file } covers only part of the lease; stands outside it or on nodata, where no new road is built: { $count }
far-landings = { $file }: landings that are too far from the stands and on no road, passed over: { $count } (numbers { $few }); if one is meant, check its coordinates, or add the road to it

## The plan

required-unreached = required stands that could not be reached, or that a rule keeps standing: { $count } ({ $few })
stands-may-pay = stands with timber that is left, though it would pay by a rough estimate: { $count } ({ $few }). The estimate leaves out some costs, or the search has missed them; make them required, and compare the plans
clearing-in-left-out = roads are cleared through stands that stands.where leaves out: { $count } ({ $few }). The felling table lists them; if no road may run there, add them to no_go
clearing-in-unread = roads are cleared through stands that stands.where leaves out, and whose stock cannot be read: { $count } ({ $few }). The felling table has no timber for them; correct their stock and species
summer-short = stage { $stage } hauls { $hauled_m3 } m³ a year in summer, and seasons.summer_m3 asks for { $wanted_m3 }. The search found no more summer timber that can be reached and cut then, within the other limits.
straight-roads = this method draws straight roads: terrain.min_radius_m is not kept, and roads may cross
large-opening = the largest opening is { $area_ha } ha, and felling rules seldom allow more than { $usual_ha } ha. Add [felling] to plan a harvest that keeps them.
timber-in-recent-cuts = the inventory lists { $volume_m3 } m³ within recent cuts, which is not planned. Stands with such timber: { $count }
idle-lines = { $km } km of the drawn lines carry no timber and are not priced; see the violations layer
fixed-roads-idle = { $km } km of the fixed roads carry no timber; they are built and paid for all the same
limits-broken = places that break a limit: { $count }; see the violations layer
