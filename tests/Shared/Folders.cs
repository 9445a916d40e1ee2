namespace DistributedMapf.Testing;

/// <summary>A temporary folder, deleted with all that is in it.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("dmapf-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}

internal static class Repository
{
    public static string Root { get; } = Find(new(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string Find(DirectoryInfo? folder)
    {
        if (folder is null)
            throw new DirectoryNotFoundException("this program runs from inside the repository");
        var isRoot = File.Exists(Path.Combine(folder.FullName, "DistributedMapf.sln"));
        return isRoot ? folder.FullName : Find(folder.Parent);
    }
}
