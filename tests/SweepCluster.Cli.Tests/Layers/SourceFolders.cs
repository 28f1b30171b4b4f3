using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace SweepCluster.Cli.Tests.Layers;

/// <summary>Finds the folder of each type in an assembly's debug symbols. A released type's namespace need not match its folder.</summary>
internal static class SourceFolders
{
    private const string ProtoMarker = "//     source: ";

    /// <summary>The compiler lists under this id the files of a type that has no code, such as an enum.</summary>
    private static readonly Guid TypeDocuments = new("932E74BC-DBA9-4478-8D46-0F32A7BAB3D3");

    /// <summary>Maps the full name of each outermost type under <paramref name="root"/> to its folder, relative to that.</summary>
    public static Dictionary<string, string> Of(Assembly assembly, string root)
    {
        using var image = new PEReader(File.OpenRead(assembly.Location));
        using var pdb = MetadataReaderProvider.FromPortablePdbStream(File.OpenRead(Path.ChangeExtension(assembly.Location, ".pdb")));
        var code = image.GetMetadataReader();
        var symbols = pdb.GetMetadataReader();
        var folders = new Dictionary<string, string>();
        foreach (var handle in code.TypeDefinitions.Where(handle => !code.GetTypeDefinition(handle).IsNested))
        {
            var type = code.GetTypeDefinition(handle);
            var folder = Documents(code, symbols, handle)
                .Distinct()
                .Select(document => WrittenSource(symbols.GetString(symbols.GetDocument(document).Name), root))
                .OfType<string>()
                .Select(file => Path.GetRelativePath(root, Path.GetDirectoryName(file)!).Replace('\\', '/'))
                .FirstOrDefault();
            if (folder is not null && !folder.StartsWith("..", StringComparison.Ordinal))
            {
                folders[$"{code.GetString(type.Namespace)}.{code.GetString(type.Name)}".TrimStart('.')] = folder;
            }
        }

        return folders;
    }

    private static List<DocumentHandle> Documents(MetadataReader code, MetadataReader symbols, TypeDefinitionHandle handle)
    {
        var type = code.GetTypeDefinition(handle);
        var documents = type.GetMethods()
            .SelectMany(method => symbols.GetMethodDebugInformation(method).GetSequencePoints())
            .Select(point => point.Document)
            .ToList();
        var lists = symbols.GetCustomDebugInformation(handle)
            .Select(symbols.GetCustomDebugInformation)
            .Where(information => symbols.GetGuid(information.Kind) == TypeDocuments);
        foreach (var list in lists)
        {
            var blob = symbols.GetBlobReader(list.Value);
            while (blob.RemainingBytes > 0)
            {
                documents.Add(MetadataTokens.DocumentHandle(blob.ReadCompressedInteger()));
            }
        }

        documents.AddRange(type.GetNestedTypes().SelectMany(nested => Documents(code, symbols, nested)));
        return documents;
    }

    /// <summary>Returns the file itself, or the .proto that it was generated from, or null for other generated code.</summary>
    private static string? WrittenSource(string file, string root)
    {
        if (!Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar).Contains("obj"))
        {
            return file;
        }

        var header = File.Exists(file) ? File.ReadLines(file).Take(5) : [];
        if (header.FirstOrDefault(line => line.StartsWith(ProtoMarker, StringComparison.Ordinal)) is not { } source)
        {
            return null;
        }

        return Directory.GetFiles(root, Path.GetFileName(source[ProtoMarker.Length..]), SearchOption.AllDirectories).Single();
    }
}
