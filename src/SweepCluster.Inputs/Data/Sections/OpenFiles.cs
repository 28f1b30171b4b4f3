using SweepCluster.Inputs.Data.Reading;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Keeps a spec's tables open while it is read once for each origin, so that each is parsed and hashed only once.</summary>
internal sealed class OpenFiles : IDisposable
{
    private readonly Dictionary<string, TableFile> files = [];
    private readonly Dictionary<(Header, string), CountReader> readers = [];
    private readonly Dictionary<string, InputFile> hashes = [];

    public TableFile Open(TableSource source, Func<string, bool> isKey) =>
        Kept(files, source.Identity, () => new TableFile(source.Path, source.Settings, isKey));

    /// <summary>The reader of all rows of an open table, for the columns of counts that its settings name.</summary>
    public CountReader Reader(Table table, Func<CountReader> create) =>
        Kept(readers, (table.Header, string.Join('\0', table.Settings.CountColumns)), create);

    public InputFile Hash(TableSource source) => Kept(hashes, source.Path, source.Hash);

    public void Dispose()
    {
        foreach (var file in files.Values)
        {
            file.Dispose();
        }
    }

    private static T Kept<TKey, T>(Dictionary<TKey, T> kept, TKey key, Func<T> create)
        where TKey : notnull => kept.TryGetValue(key, out var known) ? known : kept[key] = create();
}
