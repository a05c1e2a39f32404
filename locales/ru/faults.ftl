# Ошибки: что не так и как это исправить.

-set-example = Пишите так: --set terrain.max_grade_pct=8 или --set class.spur.build_per_km=800000.
-same-nodes = В первой строке и первом столбце каждой матрицы должны стоять одни и те же узлы, каждый по одному разу.

## Файл проекта

no-project-file = такого файла нет
    .remedy = Укажите файл проекта; его создаёт команда `lesovoz init`.
project-too-large = для файла проекта он слишком велик
    .remedy = Укажите файл проекта; его создаёт команда `lesovoz init`.
bad-syntax = не удалось разобрать запись `{ $line }` (TOML: { $detail })
    .remedy = Текст берите в "прямые кавычки", числа пишите без пробелов и с точкой (1500.5), каждый ключ задавайте один раз.
newer-project = у проекта формат { $format }, а эта версия lesovoz читает формат { $known }
    .remedy = Установите более новую версию lesovoz.
newer-plan = у схемы формат { $format }, а эта версия lesovoz читает формат { $known }
    .remedy = Установите более новую версию lesovoz.
set-without-value = нет знака `=`
    .remedy = { -set-example }
set-without-key = это не ключ
    .remedy = { -set-example }
set-unknown-table = среди таблиц { $key } нет `{ $name }`
    .remedy = { -set-example }
set-within-value = у `{ $key }` нет вложенных ключей
    .remedy = { -set-example }
to-fill-in = значение ещё не заполнено
    .remedy = Замените "?" так, как сказано в комментарии над ним.
missing-key = этот ключ не задан
    .remedy = { $wanted }
does-not-fit = значение { $value } здесь не подходит
    .remedy = Укажите { $expected }.
misspelt-key = неизвестный ключ
    .remedy = Возможно, имелся в виду `{ $nearest }`?
unknown-key = неизвестный ключ
    .remedy = Здесь допустимы ключи: { $known }.
given-twice = задан также { $other }
    .remedy = Оставьте что-то одно.
several-files = из нескольких файлов может состоять только растр
    .remedy = Укажите один файл.
no-destination = древесину некуда вывозить
    .remedy = Добавьте [landings], [roads] или [links].
links-with-terrain = в проекте с [links] нет местности
    .remedy = Уберите [{ $key }] или [links].
free-first-class = по этой расценке пересчитывается стоимость связей
    .remedy = Укажите число больше 0.
skid-too-long = это больше предела в { $most } ячеек
    .remedy = Уменьшите его или задайте terrain.cell_m не меньше { $cell_m }.
too-many-classes = в проекте { $count } { $count ->
        [one] класс
        [few] класса
       *[other] классов
    }
    .remedy = Оставьте не больше { $most }.
class-named-twice = название «{ $name }» встречается дважды
    .remedy = Дайте каждому классу своё название.
class-out-of-order = этот класс дешевле предыдущего
    .remedy = Перечислите классы от дешёвого к дорогому.
last-class-limited = последний класс должен пропускать любой объём
    .remedy = Уберите этот ключ или добавьте класс выше.

## Файлы

no-such-file = такого файла нет
    .remedy = Проверьте путь в [{ $key }]; пути отсчитываются от файла проекта.
remote-path = в [{ $key }] указан сетевой или виртуальный путь
    .remedy = Скопируйте данные в файл на диске.
unreadable = не удалось прочитать: { $why }
    .remedy = Проверьте, что файл цел и открывается в QGIS; если нет, скопируйте или выгрузите его заново.
unknown-encoding = кодировка «{ $name }» неизвестна
    .remedy = Укажите "utf-8", "utf-16", "cp1251" или "cp866".
no-layer = в файле нет ни одного слоя
    .remedy = Проверьте, тот ли это файл.
no-such-layer = слоя `{ $name }` нет
    .remedy = Укажите в { $setting } один из слоёв: { $known }.
several-layers = в файле { $count } { $count ->
        [one] слой
        [few] слоя
       *[other] слоёв
    }
    .remedy = Укажите в { $setting } один из них: { $known }.
not-a-plain-table = это не простая таблица
    .remedy = Сохраните её как CSV или XLSX.
empty-layer = файл пуст
    .remedy = Проверьте его или уберите [{ $key }] из проекта.
too-many-rows = в нём { $count } { $count ->
        [one] строка
        [few] строки
       *[other] строк
    }, а предел — { $most }
    .remedy = Считайте по частям с помощью { $key }.where.
not-a-plan = это не сводка схемы: { $why }
    .remedy = Укажите в --against папку, которую записала команда `lesovoz plan`.

## Таблицы и значения

filter-too-deep = вложенность скобок больше { $most }
    .remedy = Упростите условие.
bad-filter = условие { $key }.where не удалось применить: { $why }
    .remedy = Пишите на OGR SQL, например VOZRAST >= 80 AND PORODA = 'сосна'. Поля: { $fields }.
empty-after-filter = условию `{ $condition }` не отвечает ни одна строка
    .remedy = Проверьте { $key }.where.
no-fields = нет поля `{ $name }` для { $key }
    .remedy = В файле нет полей; рядом с шейп-файлом должен лежать его .dbf.
misspelt-field = нет поля `{ $name }` для { $key }
    .remedy = Возможно, имелось в виду `{ $nearest }`? Поля: { $fields }.
unknown-field = нет поля `{ $name }` для { $key }
    .remedy = Поля: { $fields }.
neither-field-nor-class = для { $key } нет ни поля `{ $name }`, ни такого класса
    .remedy = Классы: { $classes }. Поля: { $fields }.
field-named-twice = два поля называются `{ $name }`
    .remedy = Переименуйте одно из них.
repeated-key = ключ { $value } повторяется с разными значениями `{ $name }`
    .remedy = Задайте { $key }.join.repeated = "sum", чтобы сложить такие строки, или "first", чтобы взять первую.
no-row-matches = ни одна строка не подходит к { $file }: в таблице ключи { $theirs }, а в слое { $ours }
    .remedy = Проверьте { $key }.on.
row-too-long = в ней { $count } { $count ->
        [one] столбец
        [few] столбца
       *[other] столбцов
    }, а в заголовке { $width }
    .remedy = Уберите лишние ячейки или возьмите в кавычки текст, в котором есть разделитель.
row-cut-short = файл кончается на столбце { $count } из { $width }
    .remedy = Возможно, файл обрезан; сохраните его заново.
ambiguous-number = «{ $text }» может означать и { $one }, и { $other }
    .remedy = Укажите десятичный знак: { $key }.decimal = "," или ".".
not-a-number = «{ $text }» не годится как число
    .remedy = Исправьте значение или переведите текст в числа с помощью `map`.
not-in-map = значения «{ $text }» нет в `map` у { $key }
    .remedy = Добавьте его в `map` или задайте `default`.
must-be-number = здесь должно быть число
    .remedy = Напишите его без кавычек.
negative = значение { $key } отрицательно ({ $number })
    .remedy = Исправьте его или исключите объект с помощью `where`.
too-large = значение { $key } слишком велико ({ $number })
    .remedy = Проверьте его и множитель `scale`.
empty-value = значение { $key } не заполнено
    .remedy = Заполните его или задайте значение по умолчанию: { $key } = {"{"} field = "{ $field }", default = … {"}"}.
not-yes-or-no = «{ $text }» — ни «да», ни «нет»
    .remedy = Пишите 1 и 0 или true и false либо задайте `map`.
unknown-class = класса «{ $name }» нет
    .remedy = Укажите один из классов { $classes } или переведите значение с помощью `map`.
no-area-for-stock = у объекта нет площади, а задан stands.volume_per_ha
    .remedy = Укажите stands.volume — запас всего выдела в м³.
no-timber-at-all = ни у одного выдела нет запаса
    .remedy = Проверьте { $key }.
not-a-stage = { $stage } — не номер очереди от 1 до { $most }
    .remedy = Нумеруйте очереди с 1 или переведите годы и классы возраста с помощью `map` в stands.stage.
stage-after-last = очередь { $stage } идёт после последней ({ $count })
    .remedy = Увеличьте stages.count или исключите такие выделы с помощью stands.where.

## Таблицы связей

drawn-on-links = начерченную сеть нельзя оценить без местности
    .remedy = Выполните `lesovoz plan` по таблице связей, в которой есть только ваши дороги.
unknown-node = узла «{ $name }» нет ни в одной связи
    .remedy = Исправьте название или добавьте связь с этим узлом.
negative-link = число { $number } отрицательно
    .remedy = Длина и стоимость не могут быть меньше 0.
empty-cell = ячейка пуста
    .remedy = Заполните её или удалите строку.
not-existing-or-class = «{ $text }» — ни «да», ни «нет», ни класс
    .remedy = Напишите 1, 0 или название класса.
empty-matrix = матрица пуста
    .remedy = Поставьте названия узлов в первую строку и первый столбец.
ragged-matrix = матрица неровная: строка кончается раньше этого столбца
    .remedy = В каждой строке нужна ячейка для каждого узла.
matrix-too-large = { $count } { $count ->
        [one] узел даёт
        [few] узла дают
       *[other] узлов дают
    } больше { $most } связей
    .remedy = Перечислите возможные связи в таблице связей.
strange-node = узел «{ $name }» неизвестен
    .remedy = { -same-nodes }
node-named-twice = узел «{ $name }» назван дважды
    .remedy = { -same-nodes }
matrix-not-square = матрица не квадратная: нет строки или столбца узла «{ $name }»
    .remedy = { -same-nodes }
asymmetric-matrix = матрица несимметрична: в этой ячейке { $cell }, а в зеркальной { $mirror }
    .remedy = Дорога стоит одинаково в обе стороны; сделайте значения равными.
link-without-length = у этой связи есть стоимость строительства, но нет длины
    .remedy = Заполните обе ячейки или ни одной.

## Геометрия

no-geometry = в файле нет геометрии
    .remedy = Укажите слой карты; таблицу атрибутов подключают ключом `join`.
bad-shape = { $why }
    .remedy = Перерисуйте или удалите этот объект.
landing-is-line = склад не может быть линией
    .remedy = Нанесите его точкой или полигоном.
road-is-not-line = дорога должна быть линией
    .remedy = Дайте осевые линии или исключите прочие объекты с помощью `where`.
feature-without-area = у объекта нет площади, и он ни на что бы не повлиял
    .remedy = Задайте { $key } или исключите его с помощью `where`.
stray-feature = объект лежит примерно в { $km } км от остальных
    .remedy = Исправьте или удалите его либо исключите с помощью { $key }.where.
files-and-points = нельзя смешивать файлы и точки
    .remedy = Укажите один файл или X,Y для каждого склада.

## Координаты

unknown-crs = система координат «{ $text }» неизвестна
    .remedy = Укажите код, например "EPSG:32646", строку PROJ или WKT.
stands-outside-crs = таких координат не бывает в системе { $crs }
    .remedy = Укажите в stands.crs систему, в которой они заданы на самом деле.
crs-not-true = система { $crs } не метрическая или искажает длины в районе выделов
    .remedy = Уберите `crs` или укажите { $utm }. Если выделы не там, проверьте stands.crs и stands.swap_xy.
stands-without-crs = система координат (.prj) не указана, и системы других слоёв не подходят
    .remedy = Задайте stands.crs, например "EPSG:28416".
far-from-stands = слой не совпадает с выделами: он лежит { $distance } от них
    .remedy = { $advice }
no-transformation = координаты не удаётся пересчитать
    .remedy = Проверьте координаты и { $key }.crs.
outside-working-crs = объект не попадает в рабочую систему координат
    .remedy = Проверьте его координаты и { $key }.crs.
far-landing = этот склад в { $km } км от выделов
    .remedy = Выделы лежат около x = { $x }, y = { $y }. Проверьте координаты склада и landings.crs или поставьте его на дорогу из [roads].
far-landing-off-road = этот склад в { $km } км от выделов и в { $road_m } м от ближайшей дороги
    .remedy = Выделы лежат около x = { $x }, y = { $y }. Проверьте координаты склада и landings.crs или поставьте его на дорогу из [roads].

## Растры

no-raster-named = файл не указан
    .remedy = Укажите растр.
not-georeferenced = это не растр с привязкой к карте
    .remedy = Привяжите его или укажите другой файл.
heights-may-be-feet = координаты заданы в футах, а единица высот не указана
    .remedy = Задайте dem.unit = "ft" или "m".
raster-misses-stands = ни под одним выделом нет пригодных значений
    .remedy = Проверьте, покрывает ли растр участок, а также { $keys }.
negative-factor = коэффициент в точке x = { $x }, y = { $y } отрицателен ({ $value })
    .remedy = Исправьте его или объявите это значение отсутствием данных.
too-many-cells = { $width } на { $height } км при ячейке { $cell_m } м — это { $millions } млн ячеек, а предел — { $most } млн
    .remedy = Задайте terrain.cell_m = { $fitting_m } или больше либо считайте по частям с помощью stands.where.

## Расчёт

radius-too-wide = радиус { $radius_m } м нельзя выдержать при ячейке { $cell_m } м
    .remedy = Задайте terrain.cell_m = { $fitting_cell_m } или больше либо уменьшите радиус до { $fitting_radius_m } м.
too-many-loads = частей выделов получилось бы { $count }, а предел — { $most }
    .remedy = Увеличьте значение или считайте по частям с помощью stands.where.
required-over-cut = в обязательных выделах начиная с очереди { $stage } — { $required_m3 } м³, а расчётная лесосека — { $allowed_m3 } м³
    .remedy = Увеличьте её или stages.count либо сократите число обязательных выделов.
required-crowded-out = обязательный выдел { $stand } ({ $volume_m3 } м³) не помещается вместе с остальными в очередь объёмом { $allowed_m3 } м³
    .remedy = Увеличьте лесосеку или stages.count либо уменьшите skidding.max_part_ha, чтобы выделы рубились по частям.
landing-without-data = к этому складу нельзя провести дорогу: он вне ЦМР или растра стоимости либо там, где нет данных
    .remedy = Перенесите его или поставьте не дальше roads.snap_m ({ $snap_m } м) от существующей дороги.
landing-in-no-go = к этому складу нельзя провести дорогу: он в запретной зоне
    .remedy = Перенесите его или поставьте не дальше roads.snap_m ({ $snap_m } м) от существующей дороги.
too-many-vertices = в графе { $count } { $count ->
        [one] вершина
        [few] вершины
       *[other] вершин
    }, а предел — { $most }
    .remedy = Возьмите основной метод, optimise, или сократите число выделов с помощью stands.where.
algorithm-disagrees = его расстояния расходятся с алгоритмом Дейкстры
    .remedy = Это ошибка lesovoz; сообщите о ней разработчикам.
no-threads = не удалось запустить потоки: { $why }
    .remedy = Укажите меньшее число потоков.

## Запись

unwritable = не удалось записать: { $why }
    .remedy = Проверьте, есть ли место на диске, разрешена ли запись и не открыт ли файл в другой программе. Прежняя схема цела.
file-exists = такой файл уже есть, и он не будет перезаписан
    .remedy = Уберите его или выберите другое место.
out-is-file = это файл, а для --out нужна папка
    .remedy = Укажите в --out другую папку.
out-holds-input = это исходный файл расчёта, и он был бы заменён
    .remedy = Укажите в --out другую папку.
not-our-file = этот файл записан не программой lesovoz, и она его не заменит
    .remedy = Уберите его или укажите в --out другую папку.
file-is-open = файл открыт в QGIS или другой программе
    .remedy = Закройте его там или укажите в --out другую папку. Если он нигде не открыт, удалите { $log }.
folder-is-busy = сюда уже пишет другой запуск lesovoz
    .remedy = Дождитесь его или укажите в --out другую папку.
