namespace SweepCluster.Cluster.Monitoring;

/// <summary>An amount a second, over the last few seconds.</summary>
internal sealed class RateMeter(double started)
{
    private const double WindowSeconds = 5;
    private const double BucketSeconds = 0.1;

    private readonly List<(double Time, double Amount)> recent = [];

    public void Add(double amount, double now)
    {
        if (recent.Count > 0 && now - recent[^1].Time < BucketSeconds)
        {
            recent[^1] = (recent[^1].Time, recent[^1].Amount + amount);
            return;
        }

        recent.RemoveAll(entry => now - entry.Time > WindowSeconds);
        recent.Add((now, amount));
    }

    public double PerSecond(double now)
    {
        var amount = recent.Where(entry => now - entry.Time <= WindowSeconds).Sum(entry => entry.Amount);
        return amount / Math.Clamp(now - started, BucketSeconds, WindowSeconds);
    }
}
