// Package modelstudio reads the calls behind Model Studio's rows, and meters their tokens.
//
// An instance ID has one of these shapes, which follow Alibaba's documentation and public
// reports. Only the first has been seen in a real export. A workspace begins with llm- or ws-.
//
//   - key;workspace;model;kind;channel;flag, or that without the channel or without the flag
//   - text_token;workspace;model;kind;channel, an older shape that names no key
//   - workspace!region!job, for training
//   - order;VENDOR/MODEL;key;workspace;region;channel;kind;sku, for Marketplace models, whose
//     product codes begin with mpintl-
package modelstudio
