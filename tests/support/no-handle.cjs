delete process.binding;
