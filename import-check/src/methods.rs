//! Finds the methods that an item defines and calls, as far as that needs no type checking.

use quote::ToTokens;
use std::collections::BTreeSet;
use syn::visit::{self, Visit};
use syn::{ExprMethodCall, ImplItemFn, ItemImpl};

/// Each is a type's name in lower case, and a method's. A receiver that is not `self` is taken to be
/// named after its type.
#[derive(Default)]
pub struct Methods {
    pub defined: BTreeSet<(String, String)>,
    pub called: BTreeSet<(String, String)>,
    self_type: String,
}

impl Visit<'_> for Methods {
    fn visit_item_impl(&mut self, item: &ItemImpl) {
        let name = item.self_ty.to_token_stream().to_string().to_lowercase();
        let outer = std::mem::replace(&mut self.self_type, name);
        visit::visit_item_impl(self, item);
        self.self_type = outer;
    }

    fn visit_impl_item_fn(&mut self, method: &ImplItemFn) {
        self.defined.insert((self.self_type.clone(), method.sig.ident.to_string()));
        visit::visit_impl_item_fn(self, method);
    }

    fn visit_expr_method_call(&mut self, call: &ExprMethodCall) {
        if let syn::Expr::Path(receiver) = &*call.receiver {
            let name = receiver.to_token_stream().to_string();
            let owner = if name == "self" { self.self_type.clone() } else { name };
            self.called.insert((owner, call.method.to_string()));
        }
        visit::visit_expr_method_call(self, call);
    }
}
