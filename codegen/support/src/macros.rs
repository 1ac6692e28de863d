//! The mechanical trait impls of generated types, which would otherwise make up most of the generated text.
//!
//! In a debug build their methods are `inline`, as those of a derive are, so that machine code is made only for the
//! types that a program reaches. A release build makes it once, with the types, because it is not incremental and
//! would otherwise repeat that work after each edit of the program.

/// Implements `Debug`, `Default` and `Node` for a struct, and `Element` too if a table is given.
///
/// A field may have its blank value after a `=`. The list is followed by the struct's own field of extras, or by
/// the path to those of its base in parentheses.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_struct {
    ($name:ident []) => {
        $crate::internal::bind_debug!($name);

        #[automatically_derived]
        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                $name {}
            }
        }

        impl $crate::internal::Node for $name {
            fn look(&self, _: usize) -> $crate::internal::Look<'_> {
                $crate::internal::Look::Struct(::core::stringify!($name))
            }
        }
    };
    (
        $name:ident [$($index:literal $field:ident $(= $blank:expr)?),*]
        $($extras:ident)? $(($($inherited:ident).+))? $(; $table:path)?
    ) => {
        $crate::internal::bind_debug!($name);

        #[automatically_derived]
        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                $name {
                    $($field: $crate::internal::blank_part!($(= $blank)?),)*
                    $($extras: ::core::default::Default::default(),)?
                }
            }
        }

        impl $crate::internal::Node for $name {
            #[cfg_attr(debug_assertions, inline)]
            fn look(&self, index: usize) -> $crate::internal::Look<'_> {
                $crate::internal::Look::Part(match index {
                    $($index => &self.$field,)*
                    $($crate::internal::EXTRAS => &self.$extras,)?
                    $($crate::internal::EXTRAS => &self.$($inherited).+,)?
                    _ => return $crate::internal::Look::Struct(::core::stringify!($name $($field)* $($extras)?)),
                })
            }

            #[cfg_attr(debug_assertions, inline)]
            fn reach(&mut self, reach: $crate::internal::Reach<'_>) -> ::core::option::Option<&mut dyn $crate::internal::Node> {
                let $crate::internal::Reach::Part(index) = reach else { return ::core::option::Option::None };
                ::core::option::Option::Some(match index {
                    $($index => &mut self.$field,)*
                    $($crate::internal::EXTRAS => &mut self.$extras,)?
                    $($crate::internal::EXTRAS => &mut self.$($inherited).+,)?
                    _ => return ::core::option::Option::None,
                })
            }
        }

        $(
            impl $crate::Element for $name {
                #[inline]
                fn table() -> &'static $crate::internal::ComplexType {
                    &$table
                }
            }
        )?
    };
}

/// Implements `Debug`, `Default` and `Node` for an enum whose variants each have one payload. `[*]` marks a boxed one.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_enum {
    ($(#[$lazy:meta])? $name:ident [$($index:literal $variant:ident $([$unbox:tt])?),+] $default:ident $(($fixed:expr))?) => {
        $crate::internal::bind_debug!($name);

        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                $name::$default($crate::internal::blank_part!($(= $fixed)?))
            }
        }

        impl $crate::internal::Node for $name {
            #[cfg_attr(debug_assertions, inline)]
            $(#[$lazy])?
            fn look(&self, _: usize) -> $crate::internal::Look<'_> {
                let variant;
                let payload: &dyn $crate::internal::Node = match self {
                    $($name::$variant(payload) => {
                        variant = $index;
                        $crate::internal::payload!(payload $($unbox)?)
                    })+
                };
                $crate::internal::Look::Variant(variant, payload, ::core::stringify!($($variant)+))
            }

            #[cfg_attr(debug_assertions, inline)]
            $(#[$lazy])?
            fn reach(&mut self, reach: $crate::internal::Reach<'_>) -> ::core::option::Option<&mut dyn $crate::internal::Node> {
                match reach {
                    $crate::internal::Reach::Part(index @ ..$crate::internal::ITSELF) => {
                        if !$crate::internal::Node::look(self, index).has_variant(index) {
                            *self = $crate::internal::Node::blank(index);
                        }
                    }
                    $crate::internal::Reach::Last => {}
                    _ => return ::core::option::Option::None,
                }
                ::core::option::Option::Some(match self {
                    $($name::$variant(payload) => $crate::internal::payload!(mut payload $($unbox)?),)+
                })
            }

            #[cfg_attr(debug_assertions, inline)]
            $(#[$lazy])?
            fn blank(variant: usize) -> Self {
                match variant {
                    $($index => $name::$variant($crate::internal::blank_part!($($unbox)?)),)+
                    _ => ::core::default::Default::default(),
                }
            }
        }
    };
}

/// Implements `Debug` for a `Node`.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_debug {
    ($name:ident) => {
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                <dyn $crate::internal::Node as ::core::fmt::Debug>::fmt(self, f)
            }
        }
    };
}

/// The blank value of a field or a payload: in a box if a `*` is given, or else the expression after a `=`.
#[doc(hidden)]
#[macro_export]
macro_rules! blank_part {
    () => {
        ::core::default::Default::default()
    };
    (= $blank:expr) => {
        $blank
    };
    (*) => {
        $crate::internal::blank_box()
    };
}

/// A reference to a payload, or into its box if a `*` follows.
///
/// In a debug build, `**payload` would bring checks of the pointer that are many times the size of this call.
#[doc(hidden)]
#[macro_export]
macro_rules! payload {
    (mut $payload:ident) => {
        $payload
    };
    (mut $payload:ident *) => {
        ::core::ops::DerefMut::deref_mut($payload)
    };
    ($payload:ident) => {
        $payload
    };
    ($payload:ident *) => {
        ::core::ops::Deref::deref($payload)
    };
}

/// Implements `Node` for `Box<T>`, which an optional field needs where it closes a cycle.
///
/// A blanket impl would overlap with the one for every `Value`.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_box {
    ($name:ident) => {
        impl $crate::internal::Node for ::std::boxed::Box<$name> {
            #[cfg_attr(debug_assertions, inline)]
            fn look(&self, index: usize) -> $crate::internal::Look<'_> {
                match index {
                    $crate::internal::ITSELF => $crate::internal::Look::Boxed(&**self),
                    _ => $crate::internal::Node::look(&**self, index),
                }
            }

            #[cfg_attr(debug_assertions, inline)]
            fn reach(
                &mut self,
                reach: $crate::internal::Reach<'_>,
            ) -> ::core::option::Option<&mut dyn $crate::internal::Node> {
                $crate::internal::Node::reach(&mut **self, reach)
            }

            #[inline]
            fn blank(variant: usize) -> Self {
                ::std::boxed::Box::new($crate::internal::Node::blank(variant))
            }
        }
    };
}

/// States that a generated type is `Send` and `Sync`, so that the compiler's proof for a deep schema ends here.
///
/// The statement is still checked, one level at a time: `bind_struct` and `bind_enum` turn every field and payload of
/// the type into a `dyn Node`, which compiles only if it has both traits.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_thread_safety {
    ($name:ident) => {
        unsafe impl ::core::marker::Send for $name {}
        unsafe impl ::core::marker::Sync for $name {}
    };
}

/// Implements `Display` and `FromStr` for a `Value`.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_text {
    ($name:ident) => {
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let mut text = ::std::string::String::new();
                $crate::value::Value::write(self, &mut text);
                f.pad(&text)
            }
        }

        impl ::core::str::FromStr for $name {
            type Err = $crate::value::ValueError;

            #[inline]
            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::value::ValueError> {
                $crate::value::Value::parse(text, &())
            }
        }
    };
}

/// Makes a `Value` of an enum without payloads, and implements `Debug`.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_enumeration {
    ($name:ident [$($variant:ident $text:literal),+]) => {
        impl $name {
            /// The value as documents spell it.
            #[cfg_attr(debug_assertions, inline)]
            pub const fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.write_str($crate::internal::nth_name(::core::stringify!($($variant)+), *self as usize))
            }
        }

        impl $crate::value::Value for $name {
            #[cfg_attr(debug_assertions, inline)]
            fn parse(text: &str, _: &dyn $crate::value::Scope) -> ::core::result::Result<Self, $crate::value::ValueError> {
                match text {
                    $($text => ::core::result::Result::Ok(Self::$variant),)+
                    _ => ::core::result::Result::Err($crate::value::ValueError::new("is not one of the listed values")),
                }
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, out: &mut ::std::string::String) {
                out.push_str(self.as_str());
            }

            #[cfg_attr(debug_assertions, inline)]
            fn is_spelled(&self, _: &str) -> bool {
                true
            }
        }

        $crate::internal::bind_text!($name);
        $crate::internal::bind_serde!($name);
    };
}

/// Makes a `Value` of an enum with a variant for each member of a union. The first member that fits wins.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_union {
    ($name:ident [$($variant:ident $table:path),+] $default:ident) => {
        impl ::core::default::Default for $name {
            #[cfg_attr(debug_assertions, inline)]
            fn default() -> Self {
                Self::$default(::core::default::Default::default())
            }
        }

        impl $crate::value::Value for $name {
            #[cfg_attr(debug_assertions, inline)]
            fn parse(text: &str, scope: &dyn $crate::value::Scope) -> ::core::result::Result<Self, $crate::value::ValueError> {
                $(
                    if let ::core::option::Option::Some(member) = $table.parse_member(text, scope) {
                        return ::core::result::Result::Ok(Self::$variant(member));
                    }
                )+
                ::core::result::Result::Err($crate::value::ValueError::new("fits none of the allowed types"))
            }

            #[cfg_attr(debug_assertions, inline)]
            fn write(&self, out: &mut ::std::string::String) {
                match self {
                    $(Self::$variant(member) => $crate::value::Value::write(member, out),)+
                }
            }

            #[cfg_attr(debug_assertions, inline)]
            fn names(&self, visit: &mut dyn ::core::ops::FnMut(&$crate::value::QName)) {
                match self {
                    $(Self::$variant(member) => $crate::value::Value::names(member, visit),)+
                }
            }

            #[cfg_attr(debug_assertions, inline)]
            fn texts<'a>(&'a self, visit: &mut dyn ::core::ops::FnMut(&'a str)) {
                match self {
                    $(Self::$variant(member) => $crate::value::Value::texts(member, visit),)+
                }
            }
        }

        $crate::internal::bind_text!($name);
    };
}

/// Implements `Root`: for a struct with its one element, for an enum with an element for each variant.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_root {
    ($name:ident, $tables:ident $element:ident) => {
        impl $crate::Root for $name {
            #[inline]
            fn roots() -> $crate::internal::Roots {
                $crate::internal::Roots::one(&$tables::SCHEMA, &$tables::$element)
            }
        }
    };
    ($name:ident, $tables:ident [$($element:ident),*]) => {
        impl $crate::Root for $name {
            fn roots() -> $crate::internal::Roots {
                static ELEMENTS: &[&$crate::internal::Element] = &[$(&$tables::$element),*];
                $crate::internal::Roots { schema: &$tables::SCHEMA, elements: ELEMENTS, is_enum: true }
            }
        }
    };
}

/// Lets a struct dereference to the base that it extends.
#[doc(hidden)]
#[macro_export]
macro_rules! bind_base {
    ($name:ident, $field:ident: $base:ident) => {
        impl ::core::ops::Deref for $name {
            type Target = $base;

            #[inline]
            fn deref(&self) -> &$base {
                &self.$field
            }
        }

        impl ::core::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $base {
                &mut self.$field
            }
        }
    };
}

/// Implements serde's traits by `Display` and `FromStr`.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! bind_serde {
    ($name:ident) => {
        impl $crate::internal::serde::Serialize for $name {
            fn serialize<__S: $crate::internal::serde::Serializer>(
                &self,
                serializer: __S,
            ) -> ::core::result::Result<__S::Ok, __S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> $crate::internal::serde::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::internal::serde::Deserializer<'de>>(
                deserializer: __D,
            ) -> ::core::result::Result<Self, __D::Error> {
                $crate::value::deserialize_text(deserializer)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! bind_serde {
    ($name:ident) => {};
}

// Paths to the macros that hold whether this code is a crate or a module of a vendored one.
pub use {
    bind_base, bind_box, bind_debug, bind_enum, bind_enumeration, bind_root, bind_serde,
    bind_struct, bind_text, bind_thread_safety, bind_union, blank_part, payload,
};
