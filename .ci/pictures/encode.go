package main

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"maps"
	"slices"
	"time"
)

func encodeStill(w io.Writer, shots []shot, f *fonts) error {
	picture, err := drawScreen(shots[len(shots)-1].screen, f)
	if err != nil {
		return err
	}
	encoder := png.Encoder{CompressionLevel: png.BestCompression}
	return encoder.Encode(w, paletted(picture, picture.Rect))
}

func encodeRecording(w io.Writer, shots []shot, f *fonts) error {
	const tick = 10 * time.Millisecond // a GIF's unit of time
	var recording gif.GIF
	var before *image.RGBA
	for _, s := range shots {
		picture, err := drawShot(s, f)
		if err != nil {
			return err
		}
		recording.Image = append(recording.Image, paletted(picture, changedRows(before, picture)))
		recording.Delay = append(recording.Delay, int(s.lasts/tick))
		recording.Disposal = append(recording.Disposal, gif.DisposalNone)
		before = picture
	}
	return gif.EncodeAll(w, &recording)
}

// changedRows returns the part that a frame has to cover, which is never empty.
func changedRows(before, after *image.RGBA) image.Rectangle {
	area := after.Rect
	if before == nil || before.Rect != area {
		return area
	}
	isSame := func(y int) bool {
		return bytes.Equal(before.Pix[y*before.Stride:][:before.Stride], after.Pix[y*after.Stride:][:after.Stride])
	}
	for area.Dy() > 1 && isSame(area.Min.Y) {
		area.Min.Y++
	}
	for area.Dy() > 1 && isSame(area.Max.Y-1) {
		area.Max.Y--
	}
	return area
}

// paletted keeps an area's 256 commonest colours, and gives any other the nearest of them.
func paletted(picture *image.RGBA, area image.Rectangle) *image.Paletted {
	counts := map[color.RGBA]int{}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			counts[picture.RGBAAt(x, y)]++
		}
	}
	colours := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	var palette color.Palette
	for _, c := range colours[:min(len(colours), 256)] {
		palette = append(palette, c)
	}
	indexes := map[color.RGBA]uint8{}
	for _, c := range colours {
		indexes[c] = uint8(palette.Index(c))
	}
	result := image.NewPaletted(area, palette)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			result.SetColorIndex(x, y, indexes[picture.RGBAAt(x, y)])
		}
	}
	return result
}
