package span

import "testing"

func TestKind(t *testing.T) {
	if Kind(Forged()) != "forged" || Unused(nil) != 0 {
		t.Fail()
	}
}
