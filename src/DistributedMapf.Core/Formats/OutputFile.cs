namespace DistributedMapf.Formats;

/// <summary>Writes files whole or not at all: to a temporary neighbour first, which is flushed and then renamed.</summary>
internal static class OutputFile
{
    /// <summary>Makes the folder if it is missing.</summary>
    /// <exception cref="InputException">The path names a folder.</exception>
    /// <exception cref="IOException">The disk refused; an earlier file at that path is untouched.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        var target = Resolve(path);
        if (target.StartsWith("/dev/", StringComparison.Ordinal) && !target.StartsWith("/dev/shm/", StringComparison.Ordinal))
        {
            // A rename would replace the device itself.
            using var device = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        if (new FileInfo(target).LinkTarget is not null)
            target = File.ResolveLinkTarget(target, returnFinalTarget: true)?.FullName ?? target;
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target) ?? ".").FullName;
        var temporary = Path.Combine(folder, $".dmapf-{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Writes UTF-8 text with no byte-order mark and Unix line ends.</summary>
    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>The full path. Call it before a long computation, to refuse a path that can never be written.</summary>
    public static string Resolve(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("the name of the output file is empty");
        var target = Path.GetFullPath(path);
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(target))
            throw new InputException("this is a folder; name a file to write", path);
        for (var folder = Path.GetDirectoryName(target); folder is not null && !Directory.Exists(folder); folder = Path.GetDirectoryName(folder))
        {
            if (File.Exists(folder))
                throw new InputException($"cannot be written, as {folder} is a file and not a folder", path);
        }

        return target;
    }
}
