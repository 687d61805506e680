! Heat along a rod: array expressions, loops, a derived type and a case statement.
module heat
  implicit none
  type :: rod
    real :: conductivity
    integer :: cells
  end type rod
  integer :: sweeps = 0
contains
  subroutine relax(r, t)
    type(rod), intent(in) :: r
    real, intent(inout) :: t(r%cells)
    real :: left, here
    integer :: i
    left = t(1)
    do i = 2, r%cells - 1
      here = t(i)
      t(i) = here + r%conductivity * (left - 2.0 * here + t(i + 1))
      left = here
    end do
    sweeps = sweeps + 1
  end subroutine relax

  function energy(t) result(total)
    real, intent(in) :: t(8)
    real :: total
    total = sum(t * t)
  end function energy

  function boundary(kind, inner) result(edge)
    integer, intent(in) :: kind
    real, intent(in) :: inner
    real :: edge
    select case (kind)
    case (0)
      edge = 0.0
    case (1:3)
      edge = inner
    case default
      edge = -inner
    end select
  end function boundary

  function settle(r, t, tolerance) result(rounds)
    type(rod), intent(in) :: r
    real, intent(inout) :: t(8)
    real, intent(in) :: tolerance
    integer :: rounds
    real :: before
    rounds = 0
    do while (rounds < 1000)
      before = t(4)
      call relax(r, t)
      t(8) = boundary(rounds, t(7))
      rounds = rounds + 1
      if (abs(before - t(4)) < tolerance) exit
    end do
  end function settle
end module heat
