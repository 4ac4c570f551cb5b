package dev.canopy.internal.netlist.work;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class LanesTest {
  private static final int LANES = 3;

  /**
   * Each lane's next work depends on all that was logged, and it dawdles for a real time of chance.
   */
  private static List<String> play(int threads, AtomicInteger mostAtOnce) {
    return Work.on(
        new Processor(true, 2, threads),
        () -> {
          List<String> log = new ArrayList<>();
          AtomicInteger atOnce = new AtomicInteger();
          Lanes lanes = Lanes.of(LANES);
          Lanes.Signal enough = lanes.signal(1e-5);
          lanes.run(
              lane -> {
                Random chance = new Random();
                for (int work = lane; !enough.isRaised(); ) {
                  mostAtOnce.accumulateAndGet(atOnce.incrementAndGet(), Math::max);
                  LockSupport.parkNanos(chance.nextInt(100_000));
                  atOnce.decrementAndGet();
                  Work.add(work * 1e-7);
                  work =
                      lanes.inTurn(
                          () -> {
                            log.add(lane + " at " + Work.counted());
                            if (log.size() == 500) {
                              enough.raise();
                            }
                            return Math.floorMod(log.hashCode(), 50);
                          });
                }
              },
              () -> Work.add(1));
          log.add("end at " + Work.counted());
          return log;
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 8})
  void turnsGiveOneOrderOnAnyThreads(int threads) {
    AtomicInteger mostAtOnce = new AtomicInteger();
    List<String> log = play(threads, mostAtOnce);
    assertTrue(mostAtOnce.get() <= threads && log.size() > 500 && log.size() < 600);
    assertEquals(play(3, new AtomicInteger()), log);
  }

  @Test
  void aFailureEndsTheOtherLanes() {
    assertThrows(
        ArithmeticException.class,
        () ->
            Work.on(
                new Processor(true, 2, 1),
                () -> {
                  Lanes lanes = Lanes.of(2);
                  Lanes.Signal never = lanes.signal(0);
                  lanes.run(
                      lane -> {
                        while (!never.isRaised()) {
                          Work.add(1);
                          if (lane == 1 && Work.counted() > 5) {
                            throw new ArithmeticException();
                          }
                        }
                      },
                      () -> {});
                  return true;
                }));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void itemsSideBySideTakeAsLongAsTheFullerLane(int threads) {
    double time =
        Work.on(
            new Processor(true, 2, threads),
            () -> {
              List<Integer> doubled =
                  Lanes.map(
                      List.of(5, 2, 2, 2),
                      2,
                      seconds -> {
                        Work.add(seconds);
                        Work.apart(() -> Work.add(100));
                        return 2 * seconds;
                      });
              assertEquals(List.of(10, 4, 4, 4), doubled);
              return Work.counted();
            });
    assertEquals(6, time);
  }
}
