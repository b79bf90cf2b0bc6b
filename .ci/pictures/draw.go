package main

import (
	"image"
	"image/color"
	"image/draw"
	"unicode/utf8"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
)

const (
	margin = 10 // pixels
	// shades is how many steps lie between paper and ink. Few steps keep the
	// colours within a palette, and the files small.
	shades = 8
)

var (
	paper    = color.RGBA{0x16, 0x18, 0x1d, 0xff}
	ink      = color.RGBA{0xd8, 0xdb, 0xe0, 0xff}
	bandTint = color.RGBA{0x2b, 0x30, 0x3b, 0xff}
	keyTint  = color.RGBA{0xff, 0xd7, 0x5f, 0xff}
)

func drawScreen(s screen, f *fonts) (*image.RGBA, error) {
	picture := image.NewRGBA(image.Rect(0, 0, len(s[0])*cellWidth+2*margin, len(s)*cellHeight+2*margin))
	fill(picture, picture.Rect, paper)
	for y, row := range s {
		if err := drawRow(picture, row, margin+y*cellHeight, f); err != nil {
			return nil, err
		}
	}
	return picture, nil
}

// drawShot puts a band below the screen, with the keys so far and the caption.
func drawShot(s shot, f *fonts) (*image.RGBA, error) {
	above, err := drawScreen(s.screen, f)
	if err != nil {
		return nil, err
	}
	band := image.Rect(0, above.Rect.Dy(), above.Rect.Dx(), above.Rect.Dy()+cellHeight+2*margin)
	picture := image.NewRGBA(above.Rect.Union(band))
	draw.Draw(picture, above.Rect, above, image.Point{}, draw.Src)
	fill(picture, band, bandTint)
	words := uv.Style{Bg: bandTint}
	row := cellsOf(" "+s.caption+"  ", words)
	for _, key := range s.pressed {
		row = append(row, cellsOf(" "+key+" ", uv.Style{Fg: paper, Bg: keyTint, Attrs: uv.AttrBold})...)
		row = append(row, cellsOf(" ", words)...)
	}
	return picture, drawRow(picture, row, band.Min.Y+margin, f)
}

func cellsOf(text string, style uv.Style) []uv.Cell {
	var cells []uv.Cell
	for _, r := range text {
		width := ansi.StringWidth(string(r))
		cells = append(cells, uv.Cell{Content: string(r), Style: style, Width: width})
		cells = append(cells, make([]uv.Cell, max(width-1, 0))...)
	}
	return cells
}

func drawRow(picture *image.RGBA, row []uv.Cell, top int, f *fonts) error {
	for x, cell := range row {
		if cell.Width == 0 {
			continue
		}
		r, _ := utf8.DecodeRuneInString(cell.Content)
		mask, err := f.glyph(r, cell.Width, cell.Style.Attrs&uv.AttrBold != 0)
		if err != nil {
			return err
		}
		if cell.Style.Underline != uv.UnderlineNone {
			fill(mask, image.Rect(0, baseline+2, mask.Rect.Dx(), baseline+3), color.Opaque)
		}
		front, back := coloursOf(cell.Style)
		for i, cover := range mask.Pix {
			picture.SetRGBA(margin+x*cellWidth+i%mask.Stride, top+i/mask.Stride, blend(back, front, cover))
		}
	}
	return nil
}

func coloursOf(style uv.Style) (front, back color.RGBA) {
	front, back = ink, paper
	if style.Fg != nil {
		front = color.RGBAModel.Convert(style.Fg).(color.RGBA)
	}
	if style.Bg != nil {
		back = color.RGBAModel.Convert(style.Bg).(color.RGBA)
	}
	if style.Attrs&uv.AttrFaint != 0 {
		front = blend(back, front, 160)
	}
	if style.Attrs&uv.AttrReverse != 0 {
		return back, front
	}
	return front, back
}

func blend(back, front color.RGBA, cover uint8) color.RGBA {
	shade := (int(cover)*shades + 127) / 255
	mix := func(from, to uint8) uint8 { return uint8((int(from)*(shades-shade) + int(to)*shade) / shades) }
	return color.RGBA{mix(back.R, front.R), mix(back.G, front.G), mix(back.B, front.B), 0xff}
}

func fill(picture draw.Image, area image.Rectangle, c color.Color) {
	draw.Draw(picture, area, image.NewUniform(c), image.Point{}, draw.Src)
}
