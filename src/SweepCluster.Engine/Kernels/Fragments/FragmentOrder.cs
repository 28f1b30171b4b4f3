using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Orders fragments so that those of one shape come together.</summary>
internal static class FragmentOrder
{
    /// <summary>Runs of fragments of one shape, in an order of evaluation. The sums of a run do not depend on each other.</summary>
    /// <param name="fragments">In an order of evaluation.</param>
    public static List<List<Fragment>> InRuns(List<Fragment> fragments)
    {
        var all = new List<Entry>(fragments.Count);
        var byResult = new Dictionary<Node, Entry>();
        var queues = new Dictionary<string, Queue<Entry>>();
        foreach (var fragment in fragments)
        {
            if (!queues.TryGetValue(fragment.Shape, out var queue))
            {
                queues[fragment.Shape] = queue = new();
            }

            var entry = new Entry(fragment, queue);
            all.Add(entry);
            Array.ForEach(fragment.Results, result => byResult[result] = entry);
            foreach (var input in fragment.Inputs)
            {
                if (byResult.TryGetValue(input, out var source))
                {
                    source.AddUser(entry);
                }
            }

            entry.QueueIfReady();
        }

        // The earliest fragment that is left is always ready. It goes next, with every other ready one of its shape.
        var runs = new List<List<Fragment>>();
        foreach (var earliest in all)
        {
            if (!earliest.IsDone)
            {
                runs.Add(TakeRun(earliest));
            }
        }

        return runs;
    }

    // Formulas are computed one after another, so their run may take in those that it makes ready. Sums are computed side by side.
    private static List<Fragment> TakeRun(Entry earliest)
    {
        var run = new List<Fragment>();
        var most = earliest.Fragment is SumFragment ? earliest.Queue.Count : int.MaxValue;
        while (run.Count < most && earliest.Queue.TryDequeue(out var next))
        {
            run.Add(next.Fragment);
            next.Complete();
        }

        return run;
    }

    /// <param name="queue">The ready fragments of its shape.</param>
    private sealed class Entry(Fragment fragment, Queue<Entry> queue)
    {
        private readonly List<Entry> users = [];
        private int missingInputs;

        public Fragment Fragment => fragment;

        public Queue<Entry> Queue => queue;

        public bool IsDone { get; private set; }

        public void AddUser(Entry user)
        {
            users.Add(user);
            user.missingInputs++;
        }

        public void QueueIfReady()
        {
            if (missingInputs == 0)
            {
                queue.Enqueue(this);
            }
        }

        public void Complete()
        {
            IsDone = true;
            foreach (var user in users)
            {
                user.missingInputs--;
                user.QueueIfReady();
            }
        }
    }
}
