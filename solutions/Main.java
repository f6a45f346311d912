// Full solution: the method of reference.cpp, with each staircase on a BitSet.
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StreamTokenizer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;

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
        Staircase downward;
    }

    // Offers that get dearer as their deadlines get later.
    private static final class Staircase {
        private final BitSet steps;
        private final int[] costs;

        Staircase(int lastDeadline) {
            steps = new BitSet(lastDeadline + 1);
            costs = new int[lastDeadline + 1];
        }

        int cheapest(int now) {
            int step = steps.nextSetBit(now);
            return step < 0 ? IMPOSSIBLE : costs[step];
        }

        void add(int deadline, int cost) {
            if (cost >= cheapest(deadline)) return;
            int step = steps.previousSetBit(deadline);
            steps.set(deadline);
            while (step >= 0 && costs[step] >= cost) {
                if (step != deadline) steps.clear(step);
                step = steps.previousSetBit(step - 1);
            }
            costs[deadline] = cost;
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
        Staircase upward = new Staircase(n);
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
            lantern.downward = new Staircase(height.length);
            lanterns[j] = lantern;
        }

        Lantern[] byBottom = lanterns.clone();
        Lantern[] byTop = lanterns.clone();
        Arrays.sort(byBottom, Comparator.comparingInt(lantern -> lantern.bottom));
        Arrays.sort(byTop, Comparator.comparingInt(lantern -> - lantern.top));
        for (Lantern low : byBottom) solveRow(low, byTop, height);

        StringBuilder out = new StringBuilder();
        for (Lantern lantern : lanterns) out.append(lantern.total < IMPOSSIBLE ? lantern.total : -1).append('\n');
        System.out.print(out);
    }
}
