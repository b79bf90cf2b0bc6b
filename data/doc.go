// Package data is the vocabulary that sources, the loader, the cache and the
// reports share: exact money, months, tables of rows, requests and errors.
//
// A Table holds each distinct text once and money as fixed-point integers, and its storage only
// ever grows. So a snapshot costs nothing, and a million rows give the garbage collector nothing
// to trace.
package data
