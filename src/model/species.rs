//! A tree species, and what its timber yields.

#[derive(Debug, Clone, PartialEq)]
pub struct Species {
    /// As in formulas: `С`, `Ос`.
    pub code: String,
    /// Empty where the project gives none.
    pub name: String,
    /// Per m³ that is merchantable.
    pub price: f64,
    /// The share of the stock that can be sold.
    pub merchantable: f64,
    pub is_conifer: bool,
}

impl Species {
    /// For tables: `С (сосна)`.
    pub fn title(&self) -> String {
        match self.name.as_str() {
            "" => self.code.clone(),
            name => format!("{} ({name})", self.code),
        }
    }
}
