using System.Diagnostics.Metrics;

namespace SweepCluster.Cluster.Api;

/// <summary>One meter's instruments in Prometheus's text format. Each is there from the start, at zero, and has no labels.</summary>
internal sealed class PrometheusMetrics : IDisposable
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    /// <summary>Upper bounds in seconds, from a write to a local disk up to a database in trouble.</summary>
    private static readonly double[] Buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

    private readonly MeterListener _listener = new();
    private readonly List<Series> _series = [];

    public PrometheusMetrics(Meter meter)
    {
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter == meter)
            {
                _series.Add(new(instrument));
                listener.EnableMeasurementEvents(instrument, _series[^1]);
            }
        };
        _listener.SetMeasurementEventCallback<int>((_, value, _, series) => ((Series)series!).Record(value));
        _listener.SetMeasurementEventCallback<long>((_, value, _, series) => ((Series)series!).Record(value));
        _listener.SetMeasurementEventCallback<double>((_, value, _, series) => ((Series)series!).Record(value));
        _listener.Start();
    }

    public string Scrape()
    {
        _listener.RecordObservableInstruments();
        return string.Concat(_series.Select(series => series.Text()))
            + Simple("process_cpu_seconds_total", "counter", "CPU time of the process.", Environment.CpuUsage.TotalTime.TotalSeconds)
            + Simple("process_resident_memory_bytes", "gauge", "Resident memory of the process.", Environment.WorkingSet);
    }

    public void Dispose() => _listener.Dispose();

    private static string Heading(string name, string type, string? help) => $"# HELP {name} {help}\n# TYPE {name} {type}\n";

    private static string Simple(string name, string type, string? help, double value) =>
        $"{Heading(name, type, help)}{name} {value}\n";

    private sealed class Series(Instrument instrument)
    {
        private readonly Lock _lock = new();
        private readonly string _name = instrument.Name.Replace('.', '_') + (instrument.Unit == "s" ? "_seconds" : "");
        private readonly long[]? _counts = instrument is Histogram<double> ? new long[Buckets.Length + 1] : null;
        private double _value;

        public void Record(double value)
        {
            lock (_lock)
            {
                _value = instrument.IsObservable ? value : _value + value;
                if (_counts is not null)
                {
                    _counts[Buckets.Count(bound => bound < value)]++;
                }
            }
        }

        public string Text()
        {
            lock (_lock)
            {
                if (_counts is not null)
                {
                    return Histogram(_counts);
                }

                return instrument.IsObservable
                    ? Simple(_name, "gauge", instrument.Description, _value)
                    : Simple($"{_name}_total", "counter", instrument.Description, _value);
            }
        }

        private string Histogram(long[] counts) => Heading(_name, "histogram", instrument.Description)
            + string.Concat(Buckets.Select((bound, i) => $"{_name}_bucket{{le=\"{bound}\"}} {counts[..(i + 1)].Sum()}\n"))
            + $"{_name}_bucket{{le=\"+Inf\"}} {counts.Sum()}\n{_name}_sum {_value}\n{_name}_count {counts.Sum()}\n";
    }
}
