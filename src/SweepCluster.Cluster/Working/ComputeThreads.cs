namespace SweepCluster.Cluster.Working;

/// <summary>
/// Starts each task at once, on an idle thread or a new one. These are not the thread pool's, where long computations would starve the
/// heartbeats.
/// </summary>
/// <param name="mostIdle">How many threads wait for more work. The others end.</param>
/// <param name="ended">Called on the task's thread, which already counts as idle, so that it is the one to take the next task.</param>
internal sealed class ComputeThreads(int mostIdle, Func<LeaseTask, LeaseEnded> run, Action<LeaseEnded> ended)
{
    private readonly Queue<LeaseTask> unstarted = [];
    private int idle;
    private bool isClosed;

    public void Start(LeaseTask task)
    {
        lock (unstarted)
        {
            unstarted.Enqueue(task);
            Monitor.Pulse(unstarted);
            if (unstarted.Count > idle)
            {
                idle++;
                new Thread(Serve) { IsBackground = true, Name = "compute" }.Start();
            }
        }
    }

    /// <summary>Ends each thread once it is idle.</summary>
    public void Close()
    {
        lock (unstarted)
        {
            isClosed = true;
            Monitor.PulseAll(unstarted);
        }
    }

    private void Serve()
    {
        while (ServeOne())
        {
        }
    }

    // This is a method of its own, so that a waiting thread holds on to no sweep.
    private bool ServeOne()
    {
        if (Take() is not { } task)
        {
            return false;
        }

        var end = run(task);
        lock (unstarted)
        {
            idle++;
        }

        ended(end);
        return true;
    }

    private LeaseTask? Take()
    {
        lock (unstarted)
        {
            while (unstarted.Count == 0 && idle <= mostIdle && !isClosed)
            {
                Monitor.Wait(unstarted);
            }

            idle--;
            return unstarted.TryDequeue(out var task) ? task : null;
        }
    }
}
