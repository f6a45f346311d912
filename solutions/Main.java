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
        boolean solved;
        // Offers to lower the bottom while this lantern gives the top.
        final Staircase downward = new Staircase();
    }

    // Offers that get dearer as their deadlines get later, under a clock that only goes forward.
    private static final class Staircase {
        private static final int NEVER = 2047;

        private final long[] steps = new long[32];
        private final int[] costs = new int[NEVER + 1];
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
                    steps[step >> 6] &= ~(1L << step);
                }
            }
            steps[deadline >> 6] |= 1L << deadline;
            costs[deadline] = cost;
        }

        private void dropFirst() {
            steps[first >> 6] &= ~(1L << first);
            first = nextStep(first);
            least = costs[first];
        }

        private int nextStep(int from) {
            int word = from >> 6;
            long bits = steps[word] & (-1L << from);
            while (bits == 0) bits = steps[++word];
            return word * 64 + Long.numberOfTrailingZeros(bits);
        }

        private int previousStep(int from) {
            int word = from >> 6;
            long bits = steps[word] & ((1L << from) - 1);
            while (bits == 0) bits = steps[--word];
            return word * 64 + 63 - Long.numberOfLeadingZeros(bits);
        }
    }

    // Solves every state whose bottom comes from `low`.
    private static void solveRow(Lantern low, Lantern[] byTop, int[] height) {
        int n = height.length;
        int[] lowest = height.clone();
        int[] highest = height.clone();
        for (int direction = -1; direction <= 1; direction += 2) {
            for (int peak = low.peak + direction; peak >= 0 && peak < n; peak += direction) {
                lowest[peak] = Math.min(lowest[peak], lowest[peak - direction]);
                highest[peak] = Math.max(highest[peak], highest[peak - direction]);
            }
        }
        Staircase upward = new Staircase();
        boolean pastLow = false;
        for (Lantern high : byTop) {
            pastLow |= high == low;
            if (lowest[high.peak] < low.bottom || highest[high.peak] > high.top) continue;
            int buyLow = IMPOSSIBLE;
            int buyHigh = IMPOSSIBLE;
            if (high.solved) {
                buyHigh = high.total;
            } else if (pastLow && high != low) {
                buyLow = low.total;
            } else {
                boolean allLit = low.bottom == 1 && high.top == n;
                int rest = allLit ? 0 : Math.min(high.downward.cheapest(low.bottom), upward.cheapest(n - high.top));
                buyLow = rest + low.price;
                buyHigh = rest + high.price;
                if (high == low) low.total = buyLow;
            }
            if (buyLow < IMPOSSIBLE) high.downward.add(Math.min(lowest[high.peak], low.top), buyLow);
            if (buyHigh < IMPOSSIBLE) upward.add(n - Math.max(highest[high.peak], high.bottom), buyHigh);
        }
        low.solved = true;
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
        Arrays.sort(byBottom, (x, y) -> x.bottom - y.bottom);
        Arrays.sort(byTop, (x, y) -> y.top - x.top);
        for (Lantern low : byBottom) solveRow(low, byTop, height);

        StringBuilder out = new StringBuilder();
        for (Lantern lantern : lanterns) out.append(lantern.total < IMPOSSIBLE ? lantern.total : -1).append('\n');
        System.out.print(out);
    }
}
