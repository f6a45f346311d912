// Full solution: the method of reference.cpp.
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StreamTokenizer;
import java.util.Arrays;

public class Main {
    // A total is at most 2 * 10^9, and IMPOSSIBLE plus a price still fits an int.
    private static final int IMPOSSIBLE = 2_100_000_000;

    private static final class Lantern {
        int peak;
        int price;
        int bottom;
        int top;
        int total = IMPOSSIBLE;
        // Offers to lower the bottom while this lantern gives the top.
        final Staircase downward = new Staircase();
    }

    // Offers that get dearer as their deadlines get later, under a clock that only goes forward.
    private static final class Staircase {
        private static final int NEVER = 2047;

        private final long[] steps = new long[32];
        private final int[] costs = new int[NEVER + 1];
        // One bit for each word of steps that is not empty.
        private long words = 1L << (NEVER >> 6);
        private int first = NEVER;
        private int least = IMPOSSIBLE;

        Staircase() {
            // A last step that never lapses ends every search.
            steps[NEVER >> 6] = 1L << NEVER;
            costs[NEVER] = IMPOSSIBLE;
        }

        int cheapest(int now) {
            while (first < now) dropFirst();
            return least;
        }

        void add(int deadline, int cost) {
            if (deadline <= first ? cost >= least : cost >= costs[nextStep(deadline)]) return;
            if (cost <= least) {
                while (first < deadline) dropFirst();
                first = deadline;
                least = cost;
            } else {
                for (int step = previousStep(deadline); costs[step] >= cost; step = previousStep(step)) {
                    erase(step);
                }
            }
            steps[deadline >> 6] |= 1L << deadline;
            words |= 1L << (deadline >> 6);
            costs[deadline] = cost;
        }

        private void erase(int step) {
            steps[step >> 6] &= ~(1L << step);
            if (steps[step >> 6] == 0) words &= ~(1L << (step >> 6));
        }

        private void dropFirst() {
            erase(first);
            first = nextStep(first);
            least = costs[first];
        }

        private int nextStep(int from) {
            int word = from >> 6;
            long bits = steps[word] & (-1L << from);
            if (bits == 0) {
                word = Long.numberOfTrailingZeros(words & (-2L << word));
                bits = steps[word];
            }
            return word * 64 + Long.numberOfTrailingZeros(bits);
        }

        private int previousStep(int from) {
            int word = from >> 6;
            long bits = steps[word] & ((1L << from) - 1);
            if (bits == 0) {
                word = 63 - Long.numberOfLeadingZeros(words & ((1L << word) - 1));
                bits = steps[word];
            }
            return word * 64 + 63 - Long.numberOfLeadingZeros(bits);
        }
    }

    // Solves one state. `lowest` and `highest` are the extreme altitudes between the two sellers.
    private static void solveState(Lantern low, Lantern high, int lowest, int highest, Staircase upward, int n) {
        int buyLow = IMPOSSIBLE;
        int buyHigh = IMPOSSIBLE;
        if (high.bottom < low.bottom) {
            buyHigh = high.total;
        } else if (low.top > high.top) {
            buyLow = low.total;
        } else {
            int rest = Math.min(high.downward.cheapest(low.bottom), upward.cheapest(n - high.top));
            if (low.bottom == 1 && high.top == n) rest = 0;
            buyLow = rest + low.price;
            buyHigh = rest + high.price;
            if (high == low) low.total = buyLow;
        }
        if (buyLow < IMPOSSIBLE) high.downward.add(Math.min(lowest, low.top), buyLow);
        if (buyHigh < IMPOSSIBLE) upward.add(n - Math.max(highest, high.bottom), buyHigh);
    }

    // Fills in the extreme altitudes on the way from `start` to each peak on one side.
    private static void sweep(int start, int direction, int[] lowest, int[] highest) {
        for (int peak = start + direction; peak >= 0 && peak < lowest.length; peak += direction) {
            lowest[peak] = Math.min(lowest[peak], lowest[peak - direction]);
            highest[peak] = Math.max(highest[peak], highest[peak - direction]);
        }
    }

    // Solves every state whose bottom comes from `low`.
    private static void solveRow(Lantern low, Lantern[] byTop, int[] height) {
        int[] lowest = height.clone();
        int[] highest = height.clone();
        sweep(low.peak, -1, lowest, highest);
        sweep(low.peak, 1, lowest, highest);
        Staircase upward = new Staircase();
        for (Lantern high : byTop) {
            if (lowest[high.peak] >= low.bottom && highest[high.peak] <= high.top) {
                solveState(low, high, lowest[high.peak], highest[high.peak], upward, height.length);
            }
        }
    }

    private static int readInt(StreamTokenizer in) throws IOException {
        in.nextToken();
        return (int) in.nval;
    }

    public static void main(String[] args) throws IOException {
        StreamTokenizer in = new StreamTokenizer(new BufferedReader(new InputStreamReader(System.in)));
        int[] height = new int[readInt(in)];
        Lantern[] lanterns = new Lantern[readInt(in)];
        for (int i = 0; i < height.length; i++) height[i] = readInt(in);
        for (int j = 0; j < lanterns.length; j++) {
            Lantern lantern = new Lantern();
            lantern.peak = readInt(in) - 1;
            lantern.price = readInt(in);
            lantern.bottom = readInt(in);
            lantern.top = readInt(in);
            lanterns[j] = lantern;
        }

        Lantern[] byBottom = lanterns.clone();
        Lantern[] byTop = lanterns.clone();
        // Of two lanterns with the same end, the one that covers the other goes first.
        Arrays.sort(byBottom, (x, y) -> x.bottom != y.bottom ? x.bottom - y.bottom : y.top - x.top);
        Arrays.sort(byTop, (x, y) -> x.top != y.top ? y.top - x.top : x.bottom - y.bottom);
        for (Lantern low : byBottom) solveRow(low, byTop, height);

        StringBuilder out = new StringBuilder();
        for (Lantern lantern : lanterns) out.append(lantern.total < IMPOSSIBLE ? lantern.total : -1).append('\n');
        System.out.print(out);
    }
}
