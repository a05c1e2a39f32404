use crate::language::Language;
pub fn word(key: &'static str, _: Language) -> &'static str { key }
