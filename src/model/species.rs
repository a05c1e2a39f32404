//! A tree species, and what its timber yields.

/// Holds one entry of the project's `[species]` table.
#[derive(Debug, Clone, PartialEq)]
pub struct Species {
    /// The code is what the inventory's formulas use, such as `С` or `Ос`.
    pub code: String,
    /// The name is empty where the project gives none.
    pub name: String,
    /// The price is per merchantable m³.
    pub price: f64,
    /// This share of the stock can be sold.
    pub merchantable: f64,
    pub is_conifer: bool,
}

impl Species {
    /// Returns the code and the name as tables show them, such as `С (сосна)`, or the code alone if there is
    /// no name.
    pub fn title(&self) -> String {
        match self.name.as_str() {
            "" => self.code.clone(),
            name => format!("{} ({name})", self.code),
        }
    }
}
