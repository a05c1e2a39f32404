//! The library's choices as values of flags.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::methods::Effort;
use crate::methods::Method;

impl ValueEnum for Effort {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Quick, Self::Normal, Self::Thorough]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Quick => ("quick", "A first good tree"),
            Self::Normal => ("normal", "Close to the best, in seconds"),
            Self::Thorough => (
                "thorough",
                "Several times the work, and never worse than normal",
            ),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Method {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::Optimise => {
                "Search for the greatest net present value, with roads that follow the terrain"
            }
            Self::Greedy => {
                "The published method that adds the stand with the cheapest transport, one at a time"
            }
            Self::FloydWarshall => {
                "The older published method, which reroutes with Floyd–Warshall until the cost settles"
            }
            Self::SpanningTree => "The minimum spanning tree by construction cost, as a baseline",
        };
        Some(PossibleValue::new(self.code()).help(help))
    }
}
