package testenv

import (
	"bytes"
	"fmt"
	"image/png"
)

// PictureDifference says how two PNG files differ, if they do. It allows
// a pixel in a thousand to differ, as where a marker shifts.
func PictureDifference(got, want []byte) string {
	if bytes.Equal(got, want) {
		return ""
	}
	a, gotErr := png.Decode(bytes.NewReader(got))
	b, wantErr := png.Decode(bytes.NewReader(want))
	if gotErr != nil || wantErr != nil || a.Bounds() != b.Bounds() {
		return fmt.Sprintf("the size has changed, or it is no picture (%v, %v)", gotErr, wantErr)
	}
	size, differing := a.Bounds().Size(), 0
	for i := range size.X * size.Y {
		_, x, _, _ := a.At(i%size.X, i/size.X).RGBA()
		_, y, _, _ := b.At(i%size.X, i/size.X).RGBA()
		if max(x, y)-min(x, y) > 0x2000 {
			differing++
		}
	}
	if differing*1000 > size.X*size.Y {
		return fmt.Sprintf("%d pixels differ", differing)
	}
	return ""
}
