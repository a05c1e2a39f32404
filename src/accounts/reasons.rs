//! Why a stand is left, in words.

use super::network::Approach;
use crate::graph::Cause;
use crate::model::{Lease, Stand};
use crate::text::{Language, tr};

/// A load's volume, its margin, and its volume times its haul distance.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub volume_m3: f64,
    pub margin: f64,
    pub m3_km: f64,
}

pub fn why_unprofitable(
    stand: &Stand,
    approach: Option<Approach>,
    tally: Option<Tally>,
    language: Language,
) -> String {
    let whole = |value: f64| language.number(value, 0);
    let price = whole(stand.price);
    if stand.price <= stand.harvest_cost {
        let cost = whole(stand.harvest_cost);
        return tr!(
            language,
            "The price, {price} per m³, does not cover the harvest cost of {cost}.",
            "Цена {price} за м³ не покрывает затрат на заготовку ({cost})."
        );
    }
    let Some((approach, tally)) = approach.zip(tally).filter(|(_, tally)| tally.margin < 0.0)
    else {
        return tr!(
            language,
            "The timber does not pay for its road, skidding and haul in any stage.",
            "Древесина не окупает дорогу, трелёвку и вывозку ни в одной очереди."
        );
    };
    let (road_km, haul_km) = (
        language.number(approach.new_road_m / 1e3, 2),
        language.number(tally.m3_km / tally.volume_m3, 1),
    );
    let needed = whole((stand.price - tally.margin / tally.volume_m3).ceil());
    match approach.new_road_m > 0.0 {
        true => tr!(
            language,
            "The timber does not pay for {road_km} km of new road and a haul of {haul_km} km. It needs a price of about {needed} per m³, and fetches {price}.",
            "Древесина не окупает {road_km} км новой дороги и вывозку на {haul_km} км. Нужна цена около {needed} за м³, а она равна {price}."
        ),
        false => tr!(
            language,
            "The timber does not pay for skidding and a haul of {haul_km} km. It needs a price of about {needed} per m³, and fetches {price}.",
            "Древесина не окупает трелёвку и вывозку на {haul_km} км. Нужна цена около {needed} за м³, а она равна {price}."
        ),
    }
}

pub fn topic(cause: Cause) -> &'static str {
    match cause {
        Cause::TooSteep(_) | Cause::NoRoomToTurn => "why_steep",
        Cause::InNoGo | Cause::CutOffByNoGo => "why_no_go",
        Cause::NoData | Cause::CutOffByNoData => "why_nodata",
        Cause::NoLink | Cause::NoStraightRoad | Cause::NoRoadInReach => "why_no_road",
    }
}

pub fn explain(cause: Cause, lease: &Lease) -> String {
    let (language, rules) = (lease.language, lease.terrain);
    let (limit, radius, cell, skid) = (
        rules.max_grade_pct,
        rules.min_radius_m,
        rules.cell_m,
        lease.skidding.max_distance_m,
    );
    let raster = if lease
        .ground()
        .is_some_and(|ground| ground.heights.is_some())
    {
        language.pick("the DEM", "ЦМР")
    } else {
        language.pick("the cost raster", "растра стоимости")
    };
    match cause {
        Cause::TooSteep(grade) => tr!(
            language,
            "Too steep: no drivable road reaches it within the grade limit of {limit} %. A limit of {grade} % would reach it.",
            "Слишком круто: при предельном уклоне {limit} % дорога к выделу не проходит. Нужен уклон {grade} %."
        ),
        Cause::InNoGo => tr!(
            language,
            "It lies in a no-go area.",
            "Выдел лежит в запретной зоне."
        ),
        Cause::CutOffByNoGo => tr!(
            language,
            "It is cut off from the landings by a no-go area.",
            "Выдел отрезан от складов запретной зоной."
        ),
        Cause::NoData => tr!(
            language,
            "It lies outside {raster} or on its nodata, where no new road is built.",
            "Выдел лежит вне {raster} или там, где нет данных; новые дороги там не строятся."
        ),
        Cause::CutOffByNoData => tr!(
            language,
            "It is cut off from the landings by nodata or the edge of {raster}.",
            "Выдел отрезан от складов участком без данных или краем {raster}."
        ),
        Cause::NoRoomToTurn => tr!(
            language,
            "Too steep or narrow to turn: no road with a radius of {radius} m and a grade of {limit} % fits on cells of {cell} m.",
            "Негде развернуть трассу: дорога с радиусом {radius} м и уклоном {limit} % не вписывается при ячейке {cell} м."
        ),
        Cause::NoLink => tr!(
            language,
            "No chain of links leads from its node to a landing.",
            "От его узла нет цепочки связей до склада."
        ),
        Cause::NoStraightRoad => tr!(
            language,
            "Every straight road to it is too steep, or enters a no-go area or nodata. The default method, optimise, can wind a road to it.",
            "Любая прямая дорога к выделу слишком крута либо идёт через запретную зону или участок без данных. Основной метод (optimise) прокладывает дороги в обход."
        ),
        Cause::NoRoadInReach => tr!(
            language,
            "No road of this network that leads to a landing is within {skid} m of skidding.",
            "В пределах {skid} м трелёвки нет дороги этой сети, ведущей к складу."
        ),
    }
}
