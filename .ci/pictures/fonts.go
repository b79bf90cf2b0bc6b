package main

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"os"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// A cell's measures, in pixels.
const (
	cellWidth   = 10
	cellHeight  = 21
	baseline    = 16
	latinSize   = 16.5
	chineseSize = 18
)

type fonts struct{ plain, bold, chinese font.Face }

func loadFonts(plain, bold, chinese string) (f *fonts, err error) {
	load := func(path string, size float64) (face font.Face) {
		if err == nil {
			face, err = loadFace(path, size)
		}
		return face
	}
	f = &fonts{load(plain, latinSize), load(bold, latinSize), load(chinese, chineseSize)}
	return f, err
}

func loadFace(path string, size float64) (font.Face, error) {
	file, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	collection, err := opentype.ParseCollection(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	first, err := collection.Font(0)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return opentype.NewFace(first, &opentype.FaceOptions{Size: size, DPI: 72})
}

// glyph returns how much of each pixel a character of one or two cells covers.
func (f *fonts) glyph(r rune, cells int, isBold bool) (*image.Alpha, error) {
	mask := image.NewAlpha(image.Rect(0, 0, cells*cellWidth, cellHeight))
	if area, cover, isBlock := blockOf(r); isBlock {
		draw.Draw(mask, area, image.NewUniform(color.Alpha{A: cover}), image.Point{}, draw.Src)
		return mask, nil
	}
	faces := []font.Face{f.plain, f.chinese}
	if isBold {
		faces = []font.Face{f.bold, f.plain, f.chinese}
	}
	for _, face := range faces {
		if advance, found := face.GlyphAdvance(r); found {
			centred := fixed.P((cells*cellWidth-advance.Round())/2, baseline)
			drawer := font.Drawer{Dst: mask, Src: image.Opaque, Face: face, Dot: centred}
			drawer.DrawString(string(r))
			if isBold && face == f.chinese {
				// The font has no bold, so the strokes are drawn again, half a pixel on.
				drawer.Dot = centred.Add(fixed.Point26_6{X: fixed.I(1) / 2})
				drawer.DrawString(string(r))
			}
			return mask, nil
		}
	}
	return nil, fmt.Errorf("no font has %q (%U)", r, r)
}

// blockOf draws what bars are made of. A font's blocks would leave seams between cells.
func blockOf(r rune) (area image.Rectangle, cover uint8, isBlock bool) {
	const full, middle = 255, cellHeight / 2
	area = image.Rect(0, 0, cellWidth, cellHeight)
	switch {
	case r >= '▁' && r <= '█':
		area.Min.Y = cellHeight - cellHeight*int(r-'▁'+1)/8
	case r >= '▉' && r <= '▏':
		area.Max.X = cellWidth * int('▏'-r+1) / 8
	case r >= '░' && r <= '▓':
		return area, uint8(r-'░'+1) * (full / 4), true
	case r == '▀':
		area.Max.Y = middle
	case r == '─':
		area.Min.Y, area.Max.Y = middle, middle+1
	case r == '━':
		area.Min.Y, area.Max.Y = middle-1, middle+2
	default:
		return area, 0, false
	}
	return area, full, true
}
