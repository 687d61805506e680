/* A switch, whose blocks begin with labels. */
void on(void), off(void);

void route(int k) {
  switch (k) {
  case 1: on(); break;
  case 4: off(); break;
  }
}
