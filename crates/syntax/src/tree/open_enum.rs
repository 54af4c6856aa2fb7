//! Enums that may grow, and that `timeveil-semantics` must still match in full.

/// Defines a `#[non_exhaustive]` enum, a hidden exhaustive view of it, and `view()`.
///
/// Another crate needs a `_` arm to match the enum, which would hide a variant that it forgot. The
/// view has the same variants, with references for fields, and needs none. A field of a tuple
/// variant is given a name here only because the macro must bind it.
macro_rules! open_enum {
    (
        $(#[$meta:meta])*
        pub enum $name:ident, viewed as $view:ident $(<$lifetime:lifetime>)? { $($variants:tt)* }
    ) => {
        open_enum!(@define [$(#[$meta])*] $name $view [$($lifetime)?] { $($variants)* });
    };
    (@define [$($meta:tt)*] $name:ident $view:ident [] {
        $($(#[$doc:meta])* $variant:ident,)*
    }) => {
        $($meta)*
        #[non_exhaustive]
        pub enum $name { $($(#[$doc])* $variant,)* }

        #[doc(hidden)]
        #[derive(Clone, Copy)]
        pub enum $view { $($variant,)* }

        impl $name {
            #[doc(hidden)]
            pub fn view(&self) -> $view {
                match self { $(Self::$variant => $view::$variant,)* }
            }
        }
    };
    (@define [$($meta:tt)*] $name:ident $view:ident [$lifetime:lifetime] {
        $(
            $(#[$doc:meta])*
            $variant:ident
            $(($($item:ident: $item_type:ty),*))?
            $({ $($(#[$field_doc:meta])* $field:ident: $field_type:ty,)* })?,
        )*
    }) => {
        $($meta)*
        #[non_exhaustive]
        pub enum $name {
            $(
                $(#[$doc])*
                $variant $(($($item_type),*))? $({ $($(#[$field_doc])* $field: $field_type,)* })?,
            )*
        }

        #[doc(hidden)]
        #[derive(Clone, Copy)]
        pub enum $view<$lifetime> {
            $(
                $variant
                $(($(&$lifetime $item_type),*))?
                $({ $($field: &$lifetime $field_type,)* })?,
            )*
        }

        impl $name {
            #[doc(hidden)]
            pub fn view(&self) -> $view<'_> {
                match self {
                    $(
                        Self::$variant $(($($item),*))? $({ $($field,)* })? =>
                            $view::$variant $(($($item),*))? $({ $($field,)* })?,
                    )*
                }
            }
        }
    };
}

pub(crate) use open_enum;
