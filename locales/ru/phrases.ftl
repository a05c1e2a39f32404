# Причины, места и сообщения команд.

## Места

at-line = строка { $number }
at-row = строка { $number }
at-feature = объект { $number }
at-column-number = столбец { $number }
at-node-row = строка { $number } (узел { $node })
at-named-row = строка `{ $name }`
at-column = столбец `{ $name }`
at-field = поле `{ $name }`
at-joined-field = поле `{ $name }` из { $file }
more-rows = (и ещё { $count } { $count ->
        [one] строка
        [few] строки
       *[other] строк
    })

## Что принимает ключ

verbatim = { $text }
either = { $one } или { $other }
any-text = текст в кавычках
any-names = название в кавычках или список названий
any-flag = true или false
any-amount = число не меньше 0
any-positive = число больше 0
any-number-between = число от { $least } до { $most }
any-whole-number = целое число от { $least } до { $most }
any-table = одну таблицу, например [{ $key }]
any-tables = таблицы с заголовком [[{ $key }]]
any-points = список точек, например [[412000.0, 6078600.0]]
any-crs = систему координат, например "EPSG:32646"
any-value = число или название поля в кавычках
any-map = таблицу вида {"{"} "сосна" = 2600, "ель" = 2400 {"}"}
any-literal = число, текст, true или false
any-join-keys = ключевые поля: on = ["KV", "NOM"] или, если в таблице они названы иначе, on = {"{"} KV = "Квартал" {"}"}
any-composition = поле с формулой состава или пары полей, например [["MR1", "KF1"], ["MR2", "KF2"]]
any-species = по строке на породу, например "С" = {"{"} price = 2600, merchantable = 0.9 {"}"}
give = Укажите { $expected }.
name-the-file = Укажите файл; путь отсчитывается от файла проекта.
name-the-field = Укажите поле, в котором лежит значение.
name-the-stock = Укажите поле с запасом в м³: volume (на выдел) или volume_per_ha (на гектар).
name-the-node-field = Укажите поле, в котором записан узел каждого выдела.
name-the-landings = Перечислите узлы, куда вывозится древесина, например landings = ["0"].
name-the-rates = У каждого класса должны быть name, build_per_km и haul_per_m3_km.
name-the-price = Каждой породе нужна цена за м³.

## Почему файл или контур непригоден

said-by-others = сообщение системы: { $text }
no-room-on-disk = на диске нет места
no-permission = нет прав доступа
not-found = такого файла нет
not-an-ordinary-file = это не обычный файл
cut-short = файл обрезан
companion-missing = рядом нет файла .{ $extension }
rows-and-shapes-differ = в нём { $shapes } { $shapes ->
        [one] контур
        [few] контура
       *[other] контуров
    }, а в .{ $extension } { $rows } { $rows ->
        [one] строка
        [few] строки
       *[other] строк
    }
broken-zip = архив zip повреждён или обрезан
not-text = это не текстовая таблица
not-transformable = координаты не удаётся пересчитать
pixels-too-small = его пиксели слишком мелки для рабочей сетки
bad-coordinate = одна из координат не годится как число
beyond-repair = контур некорректен, и исправить его не удалось
nested-too-deep = вложенность коллекций больше { $most }
nothing = пусто

## Координаты

about-km = примерно в { $km } км
far = далеко
layer-seems-swapped = Похоже, x и y (широта и долгота) переставлены: задайте { $key }.swap_xy = true или stands.swap_xy, если переставлены они у выделов.
stands-seem-swapped = Похоже, у выделов переставлены x и y (широта и долгота): задайте stands.swap_xy = true.
stands-are-near = Выделы лежат около x = { $x }, y = { $y }; система — { $crs }. Возможно, неверна система координат или зона: задайте { $key }.crs или stands.crs.
local-metres = местные координаты в метрах
crs-is-stated = задана ключом `crs`
crs-of-stands = система выделов, метрическая и без искажения длин
crs-of-dem = система ЦМР, так как система выделов не даёт истинных метров
crs-is-utm = зона UTM выделов, так как их система не даёт истинных метров

## Почему выдел оставлен

has-no-shape = У выдела нет контура на карте.
has-no-timber = По данным таксации здесь нет запаса для рубки.
drawn-twice = Выдел нанесён дважды; его запас учтён в строке { $row }.
parts-left = { $count ->
        [one] Оставлена { $count } часть
        [few] Оставлено { $count } части
       *[other] Оставлено { $count } частей
    } из { $all }. { $reason }
crowded-out = Рубка окупилась бы, но расчётная лесосека занята более выгодными выделами.
larger-than-stage = Рубка окупилась бы, но { $volume_m3 } м³ больше расчётной лесосеки за всю очередь ({ $allowed_m3 } м³). Разделите выдел или увеличьте срок очереди.
price-under-cost = Цена { $price } за м³ не покрывает затрат на заготовку ({ $cost }).
never-pays = Древесина не окупает дорогу, трелёвку и вывозку ни в одной очереди.
road-too-dear = Древесина не окупает { $road_km } км новой дороги и вывозку на { $haul_km } км. Нужна цена около { $needed } за м³, а она равна { $price }.
haul-too-dear = Древесина не окупает трелёвку и вывозку на { $haul_km } км. Нужна цена около { $needed } за м³, а она равна { $price }.
only-in-summer = Выдел можно рубить только летом, а круглогодовую дорогу он не окупает; по зимнику окупился бы. Нужна цена около { $needed } за м³, а она равна { $price }.
only-in-winter = Выдел можно рубить только зимой, а дополнительных затрат на зимнюю древесину он не окупает. Нужна цена около { $needed } за м³, а она равна { $price }.
too-steep = Слишком круто: при предельном уклоне { $limit } % дорога к выделу не проходит. Нужен уклон { $grade } %.
in-no-go = Выдел лежит в запретной зоне.
in-no-cut = Выдел лежит в зоне, где рубка запрещена.
in-water = Выдел целиком лежит в границах реки или озера.
behind-no-go = Выдел отрезан от складов запретной зоной.
on-no-data = Выдел лежит вне { $has_dem ->
        [yes] ЦМР
       *[no] растра стоимости
    } или там, где нет данных; новые дороги там не строятся.
behind-no-data = Выдел отрезан от складов участком без данных или краем { $has_dem ->
        [yes] ЦМР
       *[no] растра стоимости
    }.
no-room-to-turn = Негде развернуть трассу: дорога с радиусом { $radius_m } м и уклоном { $limit } % не вписывается при ячейке { $cell_m } м.
no-chain-of-links = От его узла нет цепочки связей до склада.
no-straight-road = Любая прямая дорога к выделу слишком крута либо идёт через запретную зону или участок без данных. Основной метод (optimise) прокладывает дороги в обход.
no-road-in-reach = В пределах { $skid_m } м трелёвки нет дороги этой сети, ведущей к складу.

## Итог расчёта

flow-in-stage = Грузопоток очереди { $stage }, м³
count-cut = { $count } в рубку
count-partly-cut = { $count } частично в рубку
count-unprofitable = { $count } { $count ->
        [one] нерентабельный
       *[other] нерентабельных
    }
count-unreachable = { $count } { $count ->
        [one] недоступный
       *[other] недоступных
    }
count-over-allowable-cut = { $count } сверх расчётной лесосеки
count-no-timber = { $count } без запаса
count-protected = { $count } под запретом рубки
count-violations = { $kind } — { $count }
files-are-in = Файлы записаны в { $folder }: { $files }
edited-file-kept = Изменённый файл прежней схемы сохранён как { $file }
study-heading = Кратчайшие пути: { $vertices } { $vertices ->
        [one] вершина
        [few] вершины
       *[other] вершин
    }, { $edges } { $edges ->
        [one] ребро
        [few] ребра
       *[other] рёбер
    }
study-agrees = Расстояния у всех семи алгоритмов совпадают.
comparison-is-in = Таблица записана в { $file }, а каждая схема — в свою папку рядом с ней.
demo-written = Пример записан. Дальше: lesovoz plan { $project } --out { $out }
step-took = { $seconds } с  { $step }
interrupted = Прервано. Прежняя схема цела.
error-line = ошибка: { $text }
warning-line = предупреждение: { $text }

## Команда check

source-size = объектов: { $size }
source-layer = единственный подходящий слой: { $layer }
source-crs = система координат: { $crs }
source-encoding = кодировка: { $encoding }
source-fields = взяты поля: { $fields }
stand-totals = Выделов: { $count }, из них с запасом: { $with_timber }, обязательных: { $required }
    Общая площадь: { $area_ha } га
    Общий запас: { $volume_m3 } м³
    Запас по очередям: { $by_stage }
link-totals = Узлов: { $nodes }
    Связей: { $links }
load-total = Частей выделов в рубку: { $count }
    Под запретом рубки: { $protected_m3 } м³
season-totals = По сезонам, м³: только зимой { $winter_m3 }; только летом { $summer_m3 }; в любой сезон { $any_m3 }
summer-demand-total = Требуется вывезти летом за все очереди: { $wanted_m3 } м³
summer-demand-costs = Летняя вывозка { $wanted_m3 } м³ в год снижает чистый дисконтированный доход примерно на { $cost }. Это оценка; для точной суммы повторите расчёт с seasons.summer_m3 = 0.
summer-demand-is-free = По оценке, требование вывозить летом { $wanted_m3 } м³ в год ничего не стоит: без него схема не стала бы выгоднее.
grid-totals = Рабочая система координат: { $crs }; { $reason }
    Сетка: { $cols } × { $rows }, ячейка { $cell_m } м
is-placeholder = (условная цена)
nothing-stops-a-plan = Ошибок нет, можно считать.

## Команда init

project-heading = Проект lesovoz. Проверьте каждое предположение, затем выполните для этого файла `lesovoz check`.
on-language = язык сообщений, отчёта, таблиц и карты: "ru" или "en"
stands-found = { $count } { $count ->
        [one] выдел
        [few] выдела
       *[other] выделов
    }; текст прочитан как { $encoding }; { $crs }.
measured-in = длины будут измеряться в { $crs }
no-crs-found = система координат не указана; если она известна, задайте stands.crs
guess-quarter = Предположение: { $field } — квартал.
guess-number = Предположение: { $field } — номер выдела.
guess-area = Предположение: { $field } — площадь. Она не нужна: площади измеряются по карте.
guess-stock = Предположение: { $field } — запас { $is_per_ha ->
        [yes] на гектар
       *[no] всего выдела
    }, в { $is_in_tens ->
        [yes] десятках м³
       *[no] м³
    }
median-stock = тогда медианный запас — { $median } м³/га
guess-price = Предположение: { $field } — цена за м³.
guess-harvest-cost = Предположение: { $field } — затраты на заготовку 1 м³.
guess-stage = Предположение: { $field } — очередь.
guess-composition = Предположение: состав указан в { $fields }.
guess-age = В рубку идёт каждый выдел с запасом, даже молодняк. Похоже, возраст указан в { $field }; чтобы брать только спелые, включите { $setting }
species-found = Найдены породы: { $codes }. Их цены за м³ и доли ликвидной древесины условные: впишите свои.
guess-layer = Предположение: для [{ $key }] нужен слой { $layer }.
fill-in-layer = ЗАПОЛНИТЕ: { $key }.layer — один из слоёв: { $layers }.
fill-in-volume = ЗАПОЛНИТЕ: stands.volume — поле с запасом выдела в м³ (если запас дан на гектар, назовите ключ volume_per_ha). Поля: { $fields }.
fill-in-landings = ЗАПОЛНИТЕ: landings.points — нижний склад, например [[412000.0, 6078600.0]]; или укажите вместо него path = "склад.shp".
no-landing-given = Склад не указан, поэтому древесина вывозится к любой существующей дороге.
no-dem-given = ЦМР не указана, поэтому местность считается ровной.
on-join = если запас лежит в отдельной таблице
on-price = за м³; условное значение, задайте своё
on-stage = поле с номером очереди, начиная с 1
on-where = взять в расчёт только часть выделов
on-road-class = по умолчанию высший класс
on-restore = для дорог общего пользования
on-crossing = для линий; условное значение
on-bridge = для полигонов; условное значение
on-factor = во сколько раз дороже, чем на суходоле; условное значение
on-buffer = расширяет каждый объект на столько метров
on-defaults = Ниже показаны значения по умолчанию. Чтобы изменить значение, уберите знак #.
on-cell = ячейка рабочей сетки, м
on-grade = предельный уклон в процентах; 10 % — это 100 ‰
on-radius = наименьший радиус поворота, м
on-skid-limit = наибольшее расстояние трелёвки, м
on-skid-rate = трелёвка 1 м³ на 1 км; условное значение
on-years = лет в очереди
on-discount = ставка дисконта в год
on-first-year = первый год, для таблиц; по умолчанию не задан
on-allowable-cut = расчётная лесосека в год; по умолчанию не задана
on-classes = Классы дорог, от дешёвого к дорогому: spur — ус, branch — ветка, main — магистраль. Расценки условные: впишите свои.
on-winter-classes = Зимние дороги, только для зимней вывозки: winter spur — зимний ус, winter road — зимник. Вместе с ними нужно включить и классы выше. Расценки тоже условные.
on-winter-cost = хранение и другие дополнительные затраты на зимнюю древесину
on-summer-demand = сколько в год нужно вывезти летом, даже в убыток
on-yearly-lot = сколько вывозят по дороге за год; содержание оплачивается за каждый такой год
on-ice = ледовая или снежная переправа через линию, за каждый год
on-ice-per-metre = то же, за метр полигона
on-winter-factor = то же для зимника
on-season = сырые типы леса или ТЛУ, где рубить можно только зимой
guess-wetness = Предположение: выделы, у которых { $field } — { $codes }, сырые, и рубить их можно только зимой.
project-written = Записан { $file }. Дальше: lesovoz plan { $file } --out plan

## Неверный вызов

unknown-argument = неизвестный параметр «{ $argument }»
unknown-command = команды «{ $command }» нет
value-missing = параметру «{ $argument }» нужно значение
value-wrong = значение «{ $value }» не подходит параметру «{ $argument }»
arguments-missing = не указаны обязательные параметры: { $arguments }
argument-repeated = параметр «{ $argument }» нельзя указать дважды
wrong-usage = параметры заданы неверно
did-you-mean = Возможно, имелось в виду «{ $nearest }»?
possible-values = Допустимые значения: { $values }.
default-value = {"["}по умолчанию: { $value }]
see-help = Подробности выводит параметр --help.
