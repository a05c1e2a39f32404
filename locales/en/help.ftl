# The help of each command, flag and value.

## Headings and the names of values

help-usage = Usage:
help-commands = Commands
help-arguments = Arguments
help-options = Options
help-exit-status = Exit status: 0 done; 1 bad input or failure; 2 usage; 3 plan written, but a required stand could not be reached.
help-name-OPTIONS = OPTIONS
help-name-COMMAND = COMMAND
help-name-PROJECT = PROJECT
help-name-FILE = FILE
help-name-DIR = DIR
help-name-NAME = NAME
help-name-KINDS = KINDS
help-name-N = N
help-name-CHOICE = CHOICE
help-name-ASSIGNMENT = KEY=VALUE
help-name-LANDING = FILE|X,Y

## Commands

help-lesovoz = Designs logging road networks: which roads to build, when, of which class, and which stands pay to reach
help-plan = Design the road network
help-check = Read every input; print what was understood and every problem found
help-init = Write a commented project file, with fields guessed and each guess stated
help-compare = Plan with every method, and compare them in one table
help-scenarios = Plan the project as it is and with each of its scenarios, and put them side by side
help-evaluate = Price a network that you drew or edited
help-example = Write the demo project
help-keys = Describe every table and key of a project, as JSON
help-fields = List the fields of a layer or table, and their values, as JSON
help-edit = Print the keys of a project file as JSON, or change them and keep its comments
help-help = Print this message, or the help of a command

## Flags of several commands

help-flag-help = Print help
help-flag-version = Print version
help-flag-lang = The language of the messages; without it, the project's, or else the system's
help-flag-verbose = Log each step with its time
help-flag-json = Answer with one JSON object on standard output, for other programs
help-flag-project = The project file
help-flag-overrides = Override a project key, such as terrain.max_grade_pct=8; may be repeated
help-flag-out = The folder for the results; only files that lesovoz wrote there are replaced
help-flag-only = Write only these kinds of file, with commas between, or all; summary.json is always written
help-flag-threads = The number of threads, by default all cores; the plan does not depend on it
help-flag-quiet = Print errors only
help-flag-progress_lines = Report progress on standard error as lines "progress PERCENT STEP", for other programs
help-flag-effort = How much work the search may do
help-flag-seed = The same input and seed give the same plan

## Flags of one command

help-flag-method = How the network is designed
help-flag-from = The folder of a plan to start from; it is changed only where it must be, or where that gains
help-flag-shortest_paths = Also time the seven shortest-path algorithms on the complete graph
help-flag-network = A line layer, such as an edited copy of a plan's roads
help-flag-network_layer = The layer, in a file that holds several; by default roads
help-flag-against = The folder of a plan to compare with
help-flag-folder = The folder to write it into
help-flag-source = The layer or table
help-flag-source_layer = The layer or sheet, in a file that holds several
help-flag-encoding = The encoding of its text; by default it is judged from the text
help-flag-patch = First apply the JSON merge patch that is on standard input
help-flag-topic = The command
help-flag-file = The project file to write; an existing one is never replaced
help-flag-stands = The inventory stands: polygons or points
help-flag-layer = The layer of the stands, in a file that holds several
help-flag-landings = A layer of landings, or one landing as X,Y; may be repeated for more points
help-flag-roads = Existing roads
help-flag-fixed_roads = Roads that you have decided on; they are built as drawn
help-flag-dem = The DEM, or its tiles
help-flag-rivers = Rivers, as lines or polygons
help-flag-bogs = Bogs
help-flag-zones = Other dear ground
help-flag-no_go = Areas that no road may enter
help-flag-no_cut = Areas whose timber stays, such as water protection strips
help-flag-winter = Switch the winter road classes on

## Values of flags

help-value-en = English
help-value-ru = Russian
help-value-quick = A first good tree
help-value-normal = Close to the best, in seconds
help-value-thorough = Several times the work, and never worse than normal
help-value-optimise = Search for the greatest net present value, with roads that follow the terrain
help-value-greedy = The published method that adds the stand with the cheapest transport, one at a time
help-value-floyd-warshall = The older published method, which reroutes with Floyd–Warshall until the cost settles
help-value-spanning-tree = The minimum spanning tree by construction cost, as a baseline
help-value-gpkg = plan.gpkg, with styles
help-value-geojson = A GeoJSON file for each layer
help-value-qgis = plan.qgs and its backdrop; brings plan.gpkg with it
help-value-report = report.html
help-value-tables = tables.xlsx
help-value-summary = summary.json alone
help-value-catalogue = catalogue.xlsx, with the coordinates of the roads and of their right of way
help-value-gpx = roads.gpx, for a handheld
help-value-kml = roads.kml, for a phone or Google Earth
help-value-dxf = roads.dxf, in 3D for road CAD
help-value-all = Every kind, however large the lease
