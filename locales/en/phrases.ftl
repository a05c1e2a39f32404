# Reasons, places, and what the commands say.

## Places

at-line = line { $number }
at-row = row { $number }
at-feature = feature { $number }
at-column-number = column { $number }
at-node-row = row { $number } (node { $node })
at-named-row = row `{ $name }`
at-column = column `{ $name }`
in-scenario = in the scenario "{ $name }"
at-field = field `{ $name }`
at-joined-field = field `{ $name }` of { $file }
more-rows = (and { $count } more { $count ->
        [one] row
       *[other] rows
    })

## What a key takes

verbatim = { $text }
either = { $one } or { $other }
any-text = text in quotes
any-names = a name in quotes, or a list of names
any-flag = true or false
any-amount = a number, 0 or more
any-positive = a number above 0
any-number-between = a number from { $least } to { $most }
any-whole-number = a whole number from { $least } to { $most }
any-table = one table, such as [{ $key }]
any-tables = tables headed [[{ $key }]]
any-points = a list of points, such as [[412000.0, 6078600.0]]
any-premiums = a number, or a list with one for each of the points ({ $count })
any-overrides = a table of keys and their values, such as {"{"} "terrain.max_grade_pct" = 8 {"}"}
any-crs = a system such as "EPSG:32646"
any-value = a number, or the name of a field in quotes
any-map = a table such as {"{"} pine = 2600, "ель" = 2400 {"}"}
any-literal = a number, text, true or false
any-join-keys = the key fields: on = ["KV", "NOM"], or on = {"{"} KV = "QUARTER" {"}"} where the table names them otherwise
any-composition = the field of formulas, or pairs of fields such as [["MR1", "KF1"], ["MR2", "KF2"]]
any-species = a line for each species, such as "С" = {"{"} price = 2600, merchantable = 0.9 {"}"}
any-section-cuts = a table with each section once and its m³ a year, such as {"{"} conifer = 60000, broadleaf = 25000 {"}"}
give = Give { $expected }.
name-the-file = Name the file, relative to the project file.
name-the-field = Name the field that holds the value.
name-the-stock = Name the field with the stock in m³, as volume or as volume_per_ha.
name-the-node-field = Name the field that holds each stand's node.
name-the-landings = List the nodes that timber goes to, such as landings = ["0"].
name-the-rates = Every class needs a name, build_per_km and haul_per_m3_km.
name-the-machine = Every machine needs a name, such as name = "skidder".
name-the-price = Every species needs a price per m³.
name-the-year = Give the year of the cuts, or the field that holds it.

## Why a file or a shape cannot be used

said-by-others = { $text }
no-room-on-disk = the disk is full
no-permission = access is denied
not-found = there is no such file
not-an-ordinary-file = it is not an ordinary file
cut-short = it is cut short
damaged = it is damaged
companion-missing = its .{ $extension } file is missing
rows-and-shapes-differ = it has { $shapes } shapes, and its .{ $extension } has { $rows } rows
broken-zip = it is not a whole zip archive
not-text = it is not a text table
not-transformable = its coordinates cannot be transformed
pixels-too-small = its pixels are far too small for the working grid
bad-coordinate = it has a coordinate that is not a usable number
beyond-repair = its outline is invalid beyond repair
nested-too-deep = its collections are nested more than { $most } deep
nothing = nothing
quote-not-closed = a quote is not closed
ends-too-soon = it ends too soon
out-of-place = `{ $text }` is out of place
no-such-field = there is no field `{ $name }`; a text goes in 'single quotes'
no-such-function = there is no function `{ $name }` with these arguments
text-for-number = it takes the text "{ $text }" for a number
nothing-comparable = it cannot compare { $few }; a date is read as 2024-05-31 or 31.05.2024

## Coordinates

about-km = about { $km } km
far = far
layer-seems-swapped = Its x and y (latitude and longitude) seem swapped: set { $key }.swap_xy = true, or stands.swap_xy if the stands are the ones.
stands-seem-swapped = The stands' x and y (latitude and longitude) seem swapped: set stands.swap_xy = true.
stands-are-near = The stands are near x = { $x }, y = { $y } in { $crs }. A coordinate system or zone may be wrong: set { $key }.crs or stands.crs.
local-metres = local coordinates in metres
crs-is-stated = set by `crs`
crs-of-stands = that of the stands, which is metric and true to scale
crs-of-dem = that of the DEM, since the stands' is not in true metres
crs-is-utm = the stands' UTM zone, since their own system is not in true metres

## Why a stand is left

has-no-shape = The stand has no shape on the map.
has-no-timber = The inventory gives no timber to cut here.
drawn-twice = It is drawn twice; its timber is counted in row { $row }.
parts-left = Parts left standing: { $count } of { $all }. { $reason }
crowded-out = It would pay, but the allowable cut is filled by better timber.
section-full = It would pay, but the allowable cut of the section "{ $section }" is filled by better timber.
winter-haul-full = It would pay in winter, but the winter haul is filled by better timber.
budget-spent = It would pay, but the budget for construction is spent on better roads.
awaits-green-up = It would pay, but with the cuts beside it the opening would be too large or too wide. They must green up first.
larger-than-opening = It would pay, but its { $area_ha } ha are more than the { $most_ha } ha that an opening may have. Divide the stand.
too-young = Its age at the start of the last stage is { $age }, and it may be cut from the age of { $min_age }.
already-felled = It lies in a recent cut.
larger-than-stage = It would pay, but a load of { $volume_m3 } m³ is more than the allowable cut of a whole stage, { $allowed_m3 } m³. Divide the stand, or lengthen the stages.
price-under-cost = The price, { $price } per m³, does not cover the harvest cost of { $cost }.
never-pays = The timber does not pay for its road, skidding and haul in any stage.
may-pay = By a rough estimate it would earn { $margin }, but the plan leaves it. The estimate leaves out bends, dearer classes on the way out, and discounting. To see what cutting it comes to, make it required.
road-too-dear = The timber does not pay for { $road_km } km of new road and a haul of { $haul_km } km. It needs a price of about { $needed } per m³, and fetches { $price }.
haul-too-dear = The timber does not pay for skidding and a haul of { $haul_km } km. It needs a price of about { $needed } per m³, and fetches { $price }.
only-in-summer = It can be cut only in summer, and does not pay for an all-season road; on a winter road it would pay. It needs a price of about { $needed } per m³, and fetches { $price }.
only-in-winter = It can be cut only in winter, and does not pay the extra cost of winter timber. It needs a price of about { $needed } per m³, and fetches { $price }.
too-steep = Too steep: no drivable road reaches it within the grade limit of { $limit } %. A limit of { $grade } % would reach it.
climb-too-steep = A loaded truck would have to climb more than max_climb_pct allows, { $limit } %. A limit of { $needed } % would reach it.
too-deep = Every road to it needs a cutting or a fill deeper than max_depth_m allows, { $limit } m. A limit of { $needed } m would reach it. If the gap holds water, draw that as a river polygon, and it can be bridged.
side-too-steep = Every road to it crosses a slope steeper than max_side_slope_pct allows, { $limit } %. A limit of { $needed } % would reach it.
too-rugged = Too steep: no road reaches it within the grade limit of { $limit } %, the depth of { $depth_m } m and the limits on climb and side slope, and easing any one of them is not enough.
class-too-steep = Its timber would need a higher class of road, and the only ways to it are steeper than the max_grade_pct or max_climb_pct of that class.
in-no-go = It lies in a no-go area.
in-no-cut = It lies where nothing may be cut.
in-water = It lies wholly within a river or a lake.
behind-no-go = It is cut off from the landings by a no-go area.
on-no-data = It lies outside { $has_dem ->
        [yes] the DEM
       *[no] the cost raster
    } or on its nodata, where no new road is built.
behind-no-data = It is cut off from the landings by nodata or the edge of { $has_dem ->
        [yes] the DEM
       *[no] the cost raster
    }.
no-room-to-turn = Too steep or narrow to turn: no road with a radius of { $radius_m } m and a grade of { $limit } % fits on cells of { $cell_m } m.
no-chain-of-links = No chain of links leads from its node to a landing.
no-straight-road = Every straight road to it is too steep, or enters a no-go area or nodata. The default method, optimise, can wind a road to it.
no-road-in-reach = No road of this network that leads to a landing is within { $skid_m } m of skidding.
only-hairpin = The only road within its reach is a hairpin, where no truck can be loaded.
part-too-steep = The slope is { $slope_pct } %. No machine works steeper ground than the { $machine }, whose limit is { $limit } %.
road-beyond-reach = The nearest road is beyond the { $limit } m that the { $machine } reaches.
road-beyond-barrier = The { $machine } cannot cross the river or no-go area before the nearest road.
road-on-bridge = The { $machine } cannot load on the nearest road, which is a bridge.
road-up-climb = The nearest road is up a climb of { $climb_pct } %, and the { $machine } climbs at most { $limit } %.
road-over-steep-ground = The way to the nearest road has a slope of { $slope_pct } %, and the { $machine } works up to { $limit } %.
road-behind-hump = The ground rises { $hump_m } m above the line to the nearest road, and the { $machine } clears { $limit } m.
machine-too-dear = It would pay but for the { $machine }, whose work and set-up add { $cost } per m³.
machine-and-reason = { $limit } { $reason }

## A finished run

flow-in-stage = Flow in stage { $stage }, m³
stage-named = Stage { $number }
cut-in-stage = cut in { $stage }
sheet-of = Sheet { $number } of { $count }
contours-every = Contours every { $interval_m } m
loaded-here = Stands { $stands }; { $volume_m3 } m³; from year { $year }
count-cut = { $count } cut
count-partly-cut = { $count } partly cut
count-unprofitable = { $count } unprofitable
count-unreachable = { $count } unreachable
count-over-allowable-cut = { $count } over the allowable cut
count-no-timber = { $count } no timber
count-protected = { $count } protected
count-immature = { $count } immature
count-green-up = { $count } awaiting green-up
count-too-steep = { $count } too steep for the machines
count-over-budget = { $count } over the budget
count-over-winter-haul = { $count } over the winter haul
count-violations = { $count } { $kind }
files-are-in = Files are in { $folder }: { $files }
field-files-left-out = Over { $most } stands, the catalogue of coordinates, GPX, KML and DXF are written only on request: add --only all.
edited-file-kept = An edited file of the earlier plan was kept as { $file }
study-heading = Shortest paths on { $vertices } vertices and { $edges } edges
study-agrees = The distances of all seven agree.
comparison-is-in = The table is in { $file }, and each plan in its own folder beside it.
demo-written = Wrote the demo. Next: lesovoz plan { $project } --out { $out }
step-took = { $seconds } s  { $step }
interrupted = Interrupted. Any earlier plan is intact.
error-line = error: { $text }
warning-line = warning: { $text }

## check

source-size = count: { $size }
source-layer = the one layer that fits: { $layer }
source-crs = CRS: { $crs }
source-encoding = encoding: { $encoding }
source-fields = fields used: { $fields }
stand-totals = Stands: { $count }, of which { $with_timber } have timber and { $required } are required
    Total area: { $area_ha } ha
    Total stock: { $stock_m3 } m³
    Merchantable volume: { $volume_m3 } m³
    Merchantable volume by stage: { $by_stage }
link-totals = Nodes: { $nodes }
    Links: { $links }
fixed-total = Fixed roads: { $km } km.
premiums-are = Premiums of the landings for a m³: { $premiums }.
output-crs-is = The catalogue of coordinates is in { $crs }.
scenario-sets = Scenario "{ $name }": { $set }
file-is = { $bytes } bytes, CRC-32 { $crc }
load-total = Loads: { $count }
    Protected from cutting: { $protected_m3 } m³
area-and-timber = { $area_ha } ha, { $volume_m3 } m³, { $share_pct } % of the timber
machine-works = Machine "{ $name }", on slopes up to { $limit } %: { $timber }
machine-works-the-rest = Machine "{ $name }", with no slope limit: { $timber }
no-machine-works = Too steep for every machine: { $timber }
season-totals = Merchantable volume by season, m³: { $winter_m3 } only in winter; { $summer_m3 } only in summer; { $any_m3 } in either
summer-demand-total = Summer demand in all stages: { $wanted_m3 } m³
summer-demand-costs = Hauling { $wanted_m3 } m³ each summer costs about { $cost } of net present value. This is an estimate; for the full figure, plan again without the demand.
summer-demand-is-free = By estimate, the demand of { $wanted_m3 } m³ each summer costs nothing: the plan would be no better without it.
grid-totals = Working CRS: { $crs }; { $reason }
    Grid: { $cols } × { $rows } cells of { $cell_m } m
opening-area-is = Largest opening: { $area_ha } ha
opening-width-is = Widest opening: { $width_m } m
opening-gap-is = Least gap between openings: { $gap_m } m
edge-cost-is = Cost of a km of edge: { $cost }
green-up-is = Green-up, years: { $years }
    Green-up in whole stages, as the search counts it: { $stages }, which in years is { $delay_years }
recent-cut-totals = Recent cuts: { $count }, of { $area_ha } ha, made in { $years }
    Recent cuts that still count as openings: { $open_count }
maturity-totals = Merchantable volume by age, m³: { $mature_m3 } mature; { $maturing_m3 } maturing within the plan; { $immature_m3 } immature
lease-timber = Whole lease: { $timber }
section-timber = Section "{ $name }": { $timber }
timber-available = { $available_m3 } m³ may be cut
timber-against-cut = { $available_m3 } m³ may be cut; the allowable cut is { $yearly_m3 } m³ a year, and { $total_m3 } m³ in all stages
budget-is = Budget for construction: { $yearly } a year, and { $total } in all stages
winter-haul-is = Most hauled in winter: { $yearly_m3 } m³ a year
is-placeholder = (placeholder)
nothing-stops-a-plan = No problem stops a plan.

## init

project-heading = A lesovoz project. Check each guess, then run `lesovoz check` on this file.
on-language = of the messages, the report, the tables and the map: "en" or "ru"
stands-found = { $count } { $count ->
        [one] stand
       *[other] stands
    }; text read as { $encoding }; { $crs }.
measured-in = lengths will be measured in { $crs }
no-crs-found = no coordinate system, so set stands.crs if you know it
guess-quarter = Guess: { $field } is the quarter.
guess-number = Guess: { $field } is the stand number.
guess-area = Guess: { $field } is the area. It is not needed; areas are measured on the map.
guess-stock = Guess: { $field } is the stock { $is_per_ha ->
        [yes] per hectare
       *[no] of the whole stand
    }, in { $is_in_tens ->
        [yes] tens of m³
       *[no] m³
    }
median-stock = the median stand then has { $median } m³ per ha
guess-price = Guess: { $field } is the price per m³.
guess-harvest-cost = Guess: { $field } is the harvest cost per m³.
guess-stage = Guess: { $field } is the stage.
guess-composition = Guess: the composition is in { $fields }.
guess-age-class = Every stand with stock is cut, however young. { $field } seems to tell the class of age; to take only mature stands, switch on { $setting }
species-found = Species found: { $codes }. Their prices per m³ and merchantable shares are placeholders: put in your own.
groups-not-guessed = Could not guess whether these are conifers: { $codes }. Give each conifer = true or false.
not-guessed = Could not guess: { $subjects }. Set those that the layer has. Its fields are: { $fields }.
missing-quarter = the quarter (stands.quarter)
missing-number = the stand number (stands.id)
missing-composition = the species (stands.composition)
missing-age = the age in years, without which young stands are cut too (stands.age)
missing-wetness = the wet sites (stands.season)
guess-layer = Guess: { $layer } is the layer of the { $key }.
fill-in-layer = TO FILL IN: { $key }.layer, one of: { $layers }.
fill-in-volume = TO FILL IN: stands.volume, the field with each stand's stock in m³ (rename the key volume_per_ha if it is per hectare). The fields are: { $fields }.
fill-in-landings = TO FILL IN: landings.points, where the timber goes, such as [[412000.0, 6078600.0]]; or give path = "landing.shp" in its place.
no-landing-given = No landing was given, so timber goes to any existing road.
no-dem-given = No DEM was given, so the ground is taken as flat.
on-join = if the stock is in another table
on-price = per m³; a placeholder until you set it
on-stage = a field that numbers the stages from 1
on-where = plan only some of the stands
on-road-class = without it, a road is priced as the highest class, and filed with none
on-restore = for public roads
on-premium = added to the price of each m³ delivered there; it may be negative
on-least-class = the least class; default: whichever suits the timber
on-latest-stage = the stage by which it is built
on-scenarios = `lesovoz scenarios` plans the project as it is and with each such table, and compares the plans.
on-crossing = for lines; a placeholder
on-bridge = for polygons; a placeholder
on-factor = times the cost on dry ground; a placeholder
on-buffer = widens each feature by so many metres
on-defaults = The keys below show their defaults. Remove the # to change one.
on-cell = the working grid, m
on-grade = in percent; 10 % is 100 ‰
on-radius = of bends, m
on-climb = uphill for a loaded truck; a class may have its own of both
on-depth = the deepest cutting or fill
on-depth-cost = the extra effort of cuttings and fills
on-side-slope = no new road across a steeper slope
on-bench = a placeholder, which nearly triples the effort on a side slope of 60 %
on-skid-limit = the farthest that timber is skidded, m
on-skid-rate = a placeholder
on-skid-climb = the steepest climb with a load; an example, no default
on-setup-cost = for each loading point, in each stage; an example, by default 0
on-machine-slope = the steepest ground that it works
on-yarding-cost = on top of the harvest cost
skidder-slope-is = The skidder works slopes up to { $limit } %. That is an example: set max_slope_pct for your own machine.
slopes-not-measured = Could not measure how much timber is steeper. `lesovoz check` will say, once it finds no problem.
yarder-is-offered = { $share_pct } % of the timber is too steep for the skidder, and stays standing. To cut it with a yarder, remove the # from the lines of the second [[machine]]. Its figures are examples.
on-years = in a stage
on-discount = a year
on-first-year = no default; dates the tables
on-allowable-cut = a year; no default
on-classes = Road classes, cheapest first. These prices are placeholders: put in your own.
on-winter-classes = Winter roads, which carry winter timber only. They need the classes above switched on too. These prices are placeholders as well.
on-winter-cost = storage and other extra costs of winter timber
on-summer-demand = the least to be hauled in summer, a year, even at a loss
on-yearly-lot = what a road carries in one year of use; upkeep is paid for each
on-carry = fields to copy into the tables, such as the forestry or the designation
on-output-crs = for the catalogue of coordinates and the DXF; a local system is given as a PROJ string or WKT
guess-carried = These fields go into the tables: { $fields }.
on-ice = an ice or snow crossing of a line, for each year of use
on-ice-per-metre = the same, per metre of a polygon
on-winter-factor = the same for a winter road
on-season = wet forest types or site types, which can be cut only in winter
guess-wetness = Guess: stands whose { $field } is { $codes } are wet, and can be cut only in winter.
guess-age = Guess: { $field } is the age in years.
ages-missing = Stands with timber and no age: { $count }. They count as 0 years old, and are not cut. Fill their ages in, or change the 0 in stands.age.
min-ages-by = The ages for cutting follow { $field }. They are examples: set stands.min_age from your forestry's regulations.
one-min-age = No field of the main species was found, so all stands have one age for cutting. It is an example: set stands.min_age from your forestry's regulations.
guess-section = Guess: { $field } is the section.
sections-by-species = Guess: { $field } is the main species, which gives the section.
conifer-section = conifer
hard-broadleaf-section = hard broadleaf
soft-broadleaf-section = broadleaf
missing-section = the section (stands.section)
two-stages = The plan has two stages, which by default are ten years in all.
felling-is-on = The felling rules are on. Their figures are examples, and follow no law: set them from your forestry's regulations.
felling-is-off = The felling rules are off, since they need every stand to be a polygon.
on-age = a field of ages in years
on-min-age = the age from which a stand may be cut; an example
on-inventory-year = the year of those ages, by default the plan's first; needs stages.first_year
on-section = a field of sections, each of which may have its own allowable cut
on-section-cuts = or by section, with your own figures; needs stands.section
on-budget = for construction, a year; no default
on-winter-haul = the most that is hauled in winter, a year; no default
on-opening-area = the largest opening
on-opening-width = the widest opening; no default
on-opening-gap = cuts that are closer than this are one opening
on-green-up = how long a cut counts as an opening
on-edge-cost = for marking the outline of the cuts, moving machines and windthrow
on-recent-cuts = The cuts of recent years count as openings too. They need stages.first_year.
project-written = Wrote { $file }. Next: lesovoz plan { $file } --out plan

## Wrong usage

unknown-argument = unexpected argument '{ $argument }'
unknown-command = there is no command '{ $command }'
value-missing = '{ $argument }' needs a value
value-wrong = invalid value '{ $value }' for '{ $argument }'
arguments-missing = these arguments are required: { $arguments }
argument-repeated = '{ $argument }' cannot be given twice
wrong-usage = these arguments do not fit together
did-you-mean = Did you mean '{ $nearest }'?
possible-values = The values are: { $values }.
default-value = {"["}default: { $value }]
see-help = For more information, try '--help'.
