//! This room provides every word that a user reads, in each language. The words themselves are in
//! the catalogues under `locales`.

mod catalogue;
mod fault;
mod keys;
mod language;
mod message;
mod phrase;
#[cfg(test)]
mod tests;
mod warning;

pub use catalogue::{label, label_ids, priced_label};
pub use fault::Fault;
pub use keys::{capitalised, key_title, short_key_title, when_unset, with_key_titles, word};
pub use language::Language;
pub use message::{Amount, Message, first_few};
pub use phrase::Phrase;
pub use warning::Warning;
