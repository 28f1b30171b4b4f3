using System.Diagnostics.Metrics;

namespace SweepCluster.Cluster.Api;

/// <summary>One meter's instruments in Prometheus's text format. Each is there from the start, at zero, and has no labels.</summary>
internal sealed class PrometheusMetrics : IDisposable
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    /// <summary>Upper bounds in seconds, from a write to a local disk up to a database in trouble.</summary>
    private static readonly double[] Buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

    private readonly MeterListener meterListener = new();
    private readonly List<Series> allSeries = [];

    public PrometheusMetrics(Meter meter)
    {
        meterListener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter == meter)
            {
                allSeries.Add(new(instrument));
                listener.EnableMeasurementEvents(instrument, allSeries[^1]);
            }
        };
        meterListener.SetMeasurementEventCallback<int>((_, value, _, series) => ((Series)series!).Record(value));
        meterListener.SetMeasurementEventCallback<long>((_, value, _, series) => ((Series)series!).Record(value));
        meterListener.SetMeasurementEventCallback<double>((_, value, _, series) => ((Series)series!).Record(value));
        meterListener.Start();
    }

    public string Scrape()
    {
        meterListener.RecordObservableInstruments();
        return string.Concat(allSeries.Select(series => series.Text()))
            + Simple("process_cpu_seconds_total", "counter", "CPU time of the process.", Environment.CpuUsage.TotalTime.TotalSeconds)
            + Simple("process_resident_memory_bytes", "gauge", "Resident memory of the process.", Environment.WorkingSet);
    }

    public void Dispose() => meterListener.Dispose();

    private static string Heading(string name, string type, string? help) => $"# HELP {name} {help}\n# TYPE {name} {type}\n";

    private static string Simple(string name, string type, string? help, double value) =>
        $"{Heading(name, type, help)}{name} {value}\n";

    private sealed class Series(Instrument instrument)
    {
        private readonly Lock gate = new();
        private readonly string name = instrument.Name.Replace('.', '_') + (instrument.Unit == "s" ? "_seconds" : "");
        private readonly long[]? bucketCounts = instrument is Histogram<double> ? new long[Buckets.Length + 1] : null;
        private double total;

        public void Record(double value)
        {
            lock (gate)
            {
                total = instrument.IsObservable ? value : total + value;
                if (bucketCounts is not null)
                {
                    bucketCounts[Buckets.Count(bound => bound < value)]++;
                }
            }
        }

        public string Text()
        {
            lock (gate)
            {
                if (bucketCounts is not null)
                {
                    return Histogram(bucketCounts);
                }

                return instrument.IsObservable
                    ? Simple(name, "gauge", instrument.Description, total)
                    : Simple($"{name}_total", "counter", instrument.Description, total);
            }
        }

        private string Histogram(long[] counts) => Heading(name, "histogram", instrument.Description)
            + string.Concat(Buckets.Select((bound, i) => $"{name}_bucket{{le=\"{bound}\"}} {counts[..(i + 1)].Sum()}\n"))
            + $"{name}_bucket{{le=\"+Inf\"}} {counts.Sum()}\n{name}_sum {total}\n{name}_count {counts.Sum()}\n";
    }
}
