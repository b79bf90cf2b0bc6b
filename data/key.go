package data

import "context"

// Key is what signs a request. Printing one shows nothing of it.
type Key struct{ ID, Secret, Token string }

func (Key) String() string { return "(access key)" }

// GoString keeps the key out of %#v too.
func (k Key) GoString() string { return k.String() }

// Keys supplies the current key. It is safe for concurrent use.
type Keys interface {
	// Key returns a key that is valid now, renewing a temporary one as needed.
	Key(ctx context.Context) (Key, error)
	// Rejected says that the service found this key expired, so that the next
	// call of Key renews it if it can.
	Rejected(key Key)
}

// Key makes a fixed key its own supply.
func (k Key) Key(context.Context) (Key, error) { return k, nil }

// Rejected does nothing, as a fixed key cannot be renewed.
func (Key) Rejected(Key) {}
