//! Messages are typed values, which become words only when their reader's language is known.

use std::fmt::Display;

use fluent_bundle::{FluentArgs, FluentValue};

use super::catalogue;
use super::language::Language;

/// A message names an entry of the catalogues, and holds the values of its variables.
pub trait Message {
    /// Returns the name of the variant, from which `id_of` makes the id of its entry.
    fn name(&self) -> &'static str;

    /// Returns the fields of the variant, as the variables of its entry.
    fn arguments(&self, language: Language) -> FluentArgs<'static>;

    /// Puts the message into words.
    fn say(&self, language: Language) -> String {
        catalogue::format(
            language,
            &id_of(self.name()),
            None,
            &self.arguments(language),
        )
    }
}

/// Turns the name of a variant into the id of its entry: `NoSuchFile` becomes `no-such-file`.
pub(super) fn id_of(name: &str) -> String {
    let mut id = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !id.is_empty() {
            id.push('-');
        }
        id.push(letter.to_ascii_lowercase());
    }
    id
}

/// An amount is a number for people to read, and the count of decimals to show. A plain `f64` in a
/// message is instead shown as it would be typed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Amount(pub f64, pub usize);

/// A type with this trait can be a field of a message.
pub trait Argument {
    fn value(&self, language: Language) -> FluentValue<'static>;
}

impl Argument for String {
    fn value(&self, _: Language) -> FluentValue<'static> {
        self.clone().into()
    }
}

/// A count stays a number for Fluent, so that it can choose a plural form.
impl Argument for usize {
    fn value(&self, _: Language) -> FluentValue<'static> {
        (*self).into()
    }
}

impl Argument for f64 {
    fn value(&self, _: Language) -> FluentValue<'static> {
        self.to_string().into()
    }
}

impl Argument for bool {
    fn value(&self, _: Language) -> FluentValue<'static> {
        if *self { "yes" } else { "no" }.into()
    }
}

impl Argument for Amount {
    fn value(&self, language: Language) -> FluentValue<'static> {
        let Self(number, decimals) = *self;
        language.number(number, decimals).into()
    }
}

impl<T: Message> Argument for T {
    fn value(&self, language: Language) -> FluentValue<'static> {
        self.say(language).into()
    }
}

impl<T: Message> Message for Box<T> {
    fn name(&self) -> &'static str {
        T::name(self)
    }

    fn arguments(&self, language: Language) -> FluentArgs<'static> {
        T::arguments(self, language)
    }
}

/// Declares an enum of messages. Each variant is an entry of the catalogues, and each field a variable.
macro_rules! messages {
    (pub enum $name:ident { $($variant:ident $({ $($field:ident: $kind:ty),* })?,)* }) => {
        #[derive(Debug, Clone, PartialEq)]
        pub enum $name {
            $($variant $({ $($field: $kind),* })?,)*
        }

        #[cfg(test)]
        impl $name {
            /// This lists the name of each variant, with the names of its fields.
            pub const DECLARED: &[(&str, &[&str])] =
                &[$((stringify!($variant), &[$($(stringify!($field)),*)?]),)*];
        }

        impl super::message::Message for $name {
            fn name(&self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => stringify!($variant),)*
                }
            }

            fn arguments(&self, language: super::language::Language) -> fluent_bundle::FluentArgs<'static> {
                let mut arguments = fluent_bundle::FluentArgs::new();
                match self {
                    $(Self::$variant $({ $($field),* })? => {
                        $($(
                            let value = super::message::Argument::value($field, language);
                            arguments.set(stringify!($field), value);
                        )*)?
                    })*
                }
                arguments
            }
        }
    };
}
pub(super) use messages;

/// Joins the first five items with commas, and adds an ellipsis if there are more.
pub fn first_few<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 5;
    let mut shown: Vec<_> = items
        .into_iter()
        .take(SHOWN + 1)
        .map(|item| item.to_string())
        .collect();
    if let Some(extra) = shown.get_mut(SHOWN) {
        *extra = "…".into();
    }
    shown.join(", ")
}
