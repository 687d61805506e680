
;; Function mean (mean, funcdef_no=0, decl_uid=1980, cgraph_uid=1, symbol_order=0)

float mean (const float * values, int count)
{
  int i;
  float total;
  float D.1989;

  [mean.c:2:9] total = 0.0;
  [mean.c:3:12] i = 0;
  [mean.c:3:3] goto <D.1987>;
  <D.1986>:
  [mean.c:4:20] _1 = (long unsigned int) i;
  [mean.c:4:20] _2 = _1 * 4;
  [mean.c:4:20] _3 = values + _2;
  [mean.c:4:20] _4 = [mean.c:4:20] *_3;
  [mean.c:4:11] total = total + _4;
  [mean.c:3:31] i = i + 1;
  <D.1987>:
  [mean.c:3:21] if (i < count) goto <D.1986>; else goto <D.1984>;
  <D.1984>:
  [mean.c:5:16] _5 = (float) count;
  [mean.c:5:16] D.1989 = total / _5;
  [mean.c:5:16] goto <D.1990>;
  <D.1990>:
  [mean.c:5:16] return D.1989;
}


