using System.Text.Json;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Results;

/// <summary>Reads the result.json of a results folder.</summary>
internal static class ResultJson
{
    /// <summary>What is said of an output file that cannot be read.</summary>
    public const string Altered = "This file is not as the tool wrote it. Run the spec again to write it anew.";

    private const string FileName = "result.json";

    /// <param name="read">Takes what it wants from the top of the file. A field that it misses shows that the file was altered.</param>
    /// <exception cref="InputException">The folder holds no finished result.</exception>
    public static T Read<T>(string folder, Func<JsonElement, T> read)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            throw new InputException(folder, Directory.Exists(folder)
                ? $"The folder has no {FileName}, so it holds no finished fit. Run its spec to the end first."
                : "There is no such folder. Name the results folder of a finished fit.");
        }

        return UserFile.Read(path, stream =>
        {
            try
            {
                using var document = JsonDocument.Parse(stream);
                return read(document.RootElement);
            }
            catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
            {
                var line = (int?)(error as JsonException)?.LineNumber + 1;
                throw new InputException(new SourcePlace(path, line), Altered);
            }
        });
    }
}
